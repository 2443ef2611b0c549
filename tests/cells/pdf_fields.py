"""The fields of a PDF file's description."""

import re
import zlib


def pdf_text(pdf, key):
    # Since version 1.18, Cairo keeps them in a compressed stream.
    for found in list(re.finditer(rb"(?<!end)stream\n(?=x)", pdf)):
        pdf += zlib.decompressobj().decompress(pdf[found.end() :])
    digits = re.search(rb"/" + key + rb" <([0-9A-Fa-f]*)>", pdf)
    if digits:
        return bytes.fromhex(digits[1].decode()).decode("utf-16")
    return re.search(rb"/" + key + rb" \((.*)\)", pdf)[1].decode()
