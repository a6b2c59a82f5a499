"""Turns a PLINK fileset into a BGEN file such as imputation gives."""
import struct
import zlib
from pathlib import Path

import numpy

CERTAIN = 255
UNCERTAIN_SHARE = 0.2
LAYOUT_2_WITH_ZLIB_AND_IDS = 1 | 2 << 2 | 1 << 31


def text(word, length_format="<H"):
    return struct.pack(length_format, len(word)) + word.encode()


def probabilities(copies, random):
    """Of two copies of the first allele and of one. An uncertain call gives up to half to a neighbouring genotype."""
    doubt = random.integers(1, CERTAIN // 2, len(copies)) * (random.random(len(copies)) < UNCERTAIN_SHARE)
    of_two = numpy.where(copies == 0, CERTAIN - doubt, doubt * (copies == 1))
    of_one = numpy.where(copies == 1, CERTAIN - doubt, doubt)
    return numpy.stack([of_two, of_one], axis=1).astype(numpy.uint8).tobytes()


def write_bgen(prefix):
    """Eight bits a probability. Returns the file's name."""
    samples = [line.split()[1] for line in Path(f"{prefix}.fam").read_text().splitlines()]
    variants = [line.split() for line in Path(f"{prefix}.bim").read_text().splitlines()]
    rows = numpy.memmap(f"{prefix}.bed", numpy.uint8, "r", offset=3).reshape(len(variants), -1)
    ids = b"".join(map(text, samples))
    header = struct.pack("<III4sI", 20, len(variants), len(samples), b"bgen", LAYOUT_2_WITH_ZLIB_AND_IDS)
    header += struct.pack("<II", 8 + len(ids), len(samples)) + ids
    before_values = struct.pack("<IHBB", len(samples), 2, 2, 2) + bytes([2] * len(samples)) + bytes([0, 8])
    random = numpy.random.default_rng(1)
    with open(f"{prefix}.bgen", "wb") as file:
        file.write(struct.pack("<I", len(header)) + header)
        for (chromosome, name, _, position, counted, other), row in zip(variants, rows):
            codes = (row[:, None] >> numpy.arange(0, 8, 2, dtype=numpy.uint8) & 3).ravel()[: len(samples)]
            block = before_values + probabilities(numpy.array([2, 0, 1, 0], numpy.int8)[codes], random)
            stored = struct.pack("<I", len(block)) + zlib.compress(block, level=1)
            file.write(text(name) + text(name) + text(chromosome) + struct.pack("<IH", int(position), 2))
            file.write(text(other, "<I") + text(counted, "<I") + struct.pack("<I", len(stored)) + stored)
    return f"{prefix}.bgen"
