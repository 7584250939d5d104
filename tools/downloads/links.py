"""What a reference becomes once its page has left the site."""

from urllib.parse import quote, urljoin, urlsplit

from sphinx.environment import BuildEnvironment
from sphinxcontrib.bibtex.domain import Citation


def address(env: BuildEnvironment, path: str) -> str | None:
    """Where a file of the site is published, if that is known."""
    site = env.config.html_baseurl
    return f"{site.rstrip('/')}/{path}" if site else None


class Links:
    """The references of one page."""

    def __init__(self, env: BuildEnvironment, page: str) -> None:
        self._env, self._page = env, page
        self._works = {work.citation_id: work for work in env.domaindata["cite"]["citations"]}
        self._cited: set[str] = set()

    def works_cited(self) -> list[Citation]:
        return [work for name, work in self._works.items() if name in self._cited]

    def write(self, words: str, uri: str) -> str:
        """A link if there is an address for it, and otherwise words that say where to look."""
        if urlsplit(uri).scheme:
            return _link(words, uri)
        path = urljoin(f"{self._page}.html", uri)
        file, _, anchor = path.partition("#")
        page = file.removesuffix(".html")
        if anchor in self._works and page == self._works[anchor].bibliography_key.docname:
            if page != self._page:
                self._cited.add(anchor)
            return words
        if page == self._page and anchor.startswith("equation-"):
            return words
        if published := address(self._env, path):
            return _link(words, published)
        if page == self._page or anchor.startswith("term-") or page not in self._env.titles:
            return words
        title, chapter = self._env.titles[page].astext(), self._chapter(page)
        if anchor.startswith("equation-"):
            return f"{words} of “{title}”"
        if words.lower() == chapter:
            return words
        if words.lower() == title.lower():
            name = f"“{title}”" if words == title else words
            return f"{name} ({chapter})" if chapter else name
        return f"{words} (see “{title}”, {chapter})" if chapter else f"{words} (see “{title}”)"

    def _chapter(self, page: str) -> str | None:
        parents = [first for first, rest in self._env.toctree_includes.items() if page in rest]
        for each in (page, *parents):
            if number := self._env.toc_secnumbers.get(each, {}).get(""):
                return f"chapter {number[0]}"
        return None


def _link(words: str, uri: str) -> str:
    return f"[{words}]({quote(uri, safe=':/?#&=%+,;@')})"
