"""Makes one line of words from the readings of two engines. Each misreads words that the other gets right."""

from collections.abc import Sequence
from difflib import SequenceMatcher
from statistics import fmean

from . import Word

#: A word that only one engine sees is kept if it has this confidence.
ALONE = 0.55
#: RapidOCR's confidences run higher than Tesseract's by about this much for the same chance of being right.
HANDICAP = 0.05


def merged(tesseract: Sequence[Word], rapidocr: Sequence[Word]) -> list[Word]:
    """
    >>> one, other = [Word("Loss", 0.9), Word("ol", 0.4), Word("head", 0.9)], [Word("Loss", 1), Word("of", 0.99)]
    >>> [word.text for word in merged(one, [*other, Word("head", 0.98)])]
    ['Loss', 'of', 'head']
    """
    words: list[Word] = []
    one, other = ([word.text for word in own] for own in (tesseract, rapidocr))
    for _, start, stop, other_start, other_stop in SequenceMatcher(None, one, other, autojunk=False).get_opcodes():
        words += _better(tesseract[start:stop], rapidocr[other_start:other_stop])
    return words


def _better(tesseract: Sequence[Word], rapidocr: Sequence[Word]) -> Sequence[Word]:
    if not (tesseract and rapidocr):
        return [word for word in (*tesseract, *rapidocr) if word.confidence >= ALONE]
    if _letters(tesseract) == _letters(rapidocr):  # RapidOCR tends to lose spaces.
        surest = max(word.confidence for word in (*tesseract, *rapidocr))
        return [word._replace(confidence=surest) for word in max(rapidocr, tesseract, key=len)]
    if len(tesseract) == len(rapidocr) > 1:
        return [word for one, other in zip(tesseract, rapidocr, strict=True) for word in _better([one], [other])]
    return rapidocr if _confidence(rapidocr) - HANDICAP > _confidence(tesseract) else tesseract


def _letters(words: Sequence[Word]) -> str:
    return "".join(filter(str.isalnum, "".join(word.text for word in words)))


def _confidence(words: Sequence[Word]) -> float:
    return fmean(word.confidence for word in words)
