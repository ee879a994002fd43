"""numpy's default generator, PCG64 behind a SeedSequence, with which Arlo draws batches."""

from collections.abc import Callable, Iterator
from hashlib import sha256

_WORD, _HALF, _STATE = 2**32, 2**64, 2**128
_MULTIPLIER = 0x2360ED051FC65DA44385DF649FCCF645
_POOL = 4


def _fold(word: int) -> int:
    return word ^ (word >> 16)


def _hasher(constant: int, multiplier: int) -> Callable[[int], int]:
    """Each call moves the constant on, so equal words hash differently."""

    def hashed(word: int) -> int:
        nonlocal constant
        word ^= constant
        constant = constant * multiplier % _WORD
        return _fold(word * constant % _WORD)

    return hashed


def _mixed(into: int, word: int) -> int:
    return _fold((0xCA01F9DD * into - 0x4973F715 * word) % _WORD)


def _seed_words(entropy: int) -> list[int]:
    """Four 64-bit words, each of which depends on every bit of the entropy."""
    words = [entropy >> shift & _WORD - 1 for shift in range(0, entropy.bit_length(), 32)]
    hashed = _hasher(0x43B0D7E5, 0x931E8875)
    pool = [hashed(word) for word in [*words, 0, 0, 0, 0][:_POOL]]
    for source in range(_POOL):
        for target in range(_POOL):
            if source != target:
                pool[target] = _mixed(pool[target], hashed(pool[source]))
    for word in words[_POOL:]:
        pool = [_mixed(held, hashed(word)) for held in pool]
    hashed = _hasher(0x8B51F9DD, 0x58F38DED)
    halves = [hashed(pool[index % _POOL]) for index in range(8)]
    return [low + high * _WORD for low, high in zip(halves[::2], halves[1::2], strict=True)]


def uniforms_from(entropy: int) -> Iterator[float]:
    first, second, third, fourth = _seed_words(entropy)
    increment = 2 * (third * _HALF + fourth) + 1
    state = (increment + first * _HALF + second) * _MULTIPLIER + increment
    while True:
        state = (state * _MULTIPLIER + increment) % _STATE
        folded, turn = (state >> 64) ^ (state % _HALF), state >> 122
        output = (folded >> turn | folded << 64 - turn) % _HALF
        yield (output >> 11) / 2**53


def uniforms(seed: str) -> Iterator[float]:
    """
    >>> next(uniforms("1234567890"))
    0.7267586283289085
    """
    return uniforms_from(int.from_bytes(sha256(seed.encode()).digest()))
