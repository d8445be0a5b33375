"""Printing an object, and showing it in a notebook."""

from __future__ import annotations

import abc

from .._base.document import Document


class Shown(abc.ABC):
    """An object that has a document to say what it holds."""

    @abc.abstractmethod
    def _document(self) -> Document: ...

    def __str__(self) -> str:
        from .._render.terminal import text

        return text(self._document())

    __repr__ = __str__

    def _repr_html_(self) -> str:
        from .._render.notebook import html

        return html(self._document())
