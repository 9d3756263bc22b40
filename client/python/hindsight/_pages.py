"""Puts the pages of a result together."""

from hindsight.v1.result_pb2 import Result


def add_page(whole: Result, page: Result) -> None:
    """Uses the page up. A long track goes on from one page to the next."""
    if whole.tracks and page.tracks and whole.tracks[-1].id == page.tracks[0].id:
        whole.tracks[-1].MergeFrom(page.tracks[0])
        del page.tracks[0]
    whole.MergeFrom(page)
