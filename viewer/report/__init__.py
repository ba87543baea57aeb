"""One page of HTML, with its pictures and sound inside it."""

from spexpert.viewer.report.page import render
from spexpert.viewer.report.survey import Survey, survey

__all__ = ["Survey", "render", "survey"]
