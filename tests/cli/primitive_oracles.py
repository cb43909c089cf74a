"""What the primitives without effects should give, by Python's integers, floats and Unicode tables."""
import math
import operator
import re
import unicodedata
from decimal import Decimal


class Fault(Exception):
    """Its argument is the fault's class."""


class Character(str):
    pass


class Symbol(str):
    pass


def need(condition, fault_class="other"):
    if not condition:
        raise Fault(fault_class)
    return True


def to_float(number):
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def float_numeral(number):
    if not math.isfinite(number):
        return repr(number)
    shortest = Decimal(repr(number)).normalize()
    if number and not 1e-6 <= abs(number) < 1e21:
        return f"{shortest:e}".replace("+", "")
    return f"{shortest:f}" + ("" if "." in f"{shortest:f}" else ".0")


def numeral(number, radix):
    need(2 <= radix <= 36)
    if isinstance(number, float):
        return need(radix == 10) and float_numeral(number).encode()
    digits, rest = "", abs(number)
    while rest:
        rest, digit = divmod(rest, radix)
        digits = "0123456789abcdefghijklmnopqrstuvwxyz"[digit] + digits
    return ("-" * (number < 0) + (digits or "0")).encode()


def read_numeral(string, radix):
    need(2 <= radix <= 36)
    unsigned = re.sub(rb"^[+-]", b"", string)
    if unsigned.isalnum() and all(int(chr(digit), 36) < radix for digit in unsigned):
        return int(string, radix)
    is_decimal = re.fullmatch(rb"(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", unsigned)
    return float(string) if radix == 10 and is_decimal else None


def arithmetic(operation):
    return lambda a, b: operation(a, b) if type(a) is type(b) else operation(to_float(a), to_float(b))


def quotient(a, b):
    return need(b, "division") and abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def divide(a, b):
    if not b:
        return to_float(a) * math.copysign(math.inf, b)
    try:
        return arithmetic(operator.truediv)(a, b)
    except OverflowError:
        return math.inf if (a < 0) == (b < 0) else -math.inf


def real(function):
    def on_floats(*numbers):
        try:
            return function(*map(to_float, numbers))
        except ValueError:
            return math.nan
        except OverflowError:
            return math.inf
    return on_floats


def whole(rounding):
    return real(lambda x: math.copysign(rounding(x), x) if math.isfinite(x) else x)


def is_finite(number):
    return isinstance(number, int) or math.isfinite(number)


def compare(a, b):
    return (a > b) - (a < b)


def part(sequence, start, count):
    need(0 <= start <= start + count <= len(sequence), "index")
    return sequence[start:start + count]


def decode(string):
    return re.sub("[\udc80-\udcff]", lambda byte: chr(ord(byte[0]) - 0xDC00),
                  string.decode(errors="surrogateescape"))


def recased(change):
    return lambda character: Character(change(character) if len(change(character)) == 1 else character)


def in_category(*categories):
    return lambda character: unicodedata.category(character).startswith(categories)


def wrapped(integer):
    return (integer + 2**62) % 2**63 - 2**62


def same(a, b):
    return type(a) is type(b) and repr(a) == repr(b)


SMALL = [0, 1, -1, 2, 7, -7, 2**31, 2**53 + 1, 2**62 - 1, -2**62]
EXACT = SMALL + [2**62, -2**62 - 1, 2**64 - 1, -2**64, 2**64 + 2**11, 2**64 + 2**11 + 1, 3**100, -7**400]
FLOATS = [0.0, -0.0, 0.1, -0.5, 1.0, 1.5, 2.5, 2.0**53, 2.0**62, -2.0**62, 1e300, 5e-324, math.inf, -math.inf,
          math.nan]
NUMBERS = EXACT + FLOATS
HARD_TO_WRITE = [1e21, 9.999999999999999e20, 1e-6, 1e-7, 1e23, 0.1 + 0.2, 2.0**-44, 2.0**-1022, 2.0**1023,
                 1.7976931348623157e308, 123456.789e3, 4.35, 9007199254740993.0, 2.5e-323]
NUMERALS = [b"", b"-", b"+5", b"-0", b"007", b"fF", b"z", b"12 ", b" 1", b"0x1", b"1_0", b"--1", b"1\0",
            b"1.", b".5", b".", b"-0.0", b"1e3", b"1E+3", b"1e", b"1e-", b"e5", b"1e999", b"1e-999",
            b"inf", b"nan", b"1.2.3", b"[", b"\xe9", b"%d" % 2**62, b"%d" % -2**62, b"1" * 62, b"1" * 63]
STRINGS = [b"", b"a", b"ab", b"b", b"a\0b", b"\xff", "é€😀".encode(), b"\xc0\x80", b"\xed\xa0\x80",
           b"\xf4\x90\x80\x80", b"\xe2\x82"]
TEXTS = ["", "a", "ab", "é€😀", "\uffff", "😀"]
CHARACTERS = list(map(Character, "aZ0 _\t\n\0\x7f\x85\xa0éÉßÿµΣςσЖжǅıא中٣²Ⅷ\u2028\u200b𐐀𐐨😀\U0010ffff"))
INDICES = [-2**62, -1, 0, 1, 2, 3, 4, 2**32, 2**62 - 1]
RADICES = [1, 2, 10, 16, 36, 37]

# Each primitive's oracle, then the values to try for each of its parameters.
ORACLES = {
    "number-add": (arithmetic(operator.add), NUMBERS, NUMBERS),
    "number-subtract": (arithmetic(operator.sub), NUMBERS, NUMBERS),
    "number-multiply": (arithmetic(operator.mul), NUMBERS, NUMBERS),
    "number-negate": (operator.neg, NUMBERS),
    "number-less": (operator.lt, NUMBERS, NUMBERS),
    "number-less-equal": (operator.le, NUMBERS, NUMBERS),
    "number-equal": (operator.eq, NUMBERS, NUMBERS),
    "number-quotient": (quotient, EXACT, EXACT),
    "number-remainder": (lambda a, b: a - b * quotient(a, b), EXACT, EXACT),
    "number-modulo": (lambda a, b: need(b, "division") and a % b, EXACT, EXACT),
    "number-power": (lambda a, b: need(b >= 0) and a**b, EXACT[:-1], [-1, 0, 1, 2, 3, 61, 62, 63]),
    "number-gcd": (math.gcd, EXACT, EXACT),
    "number-square-root": (lambda a: need(a >= 0) and math.isqrt(a), EXACT),
    "number-to-string": (numeral, NUMBERS + HARD_TO_WRITE, RADICES),
    "string-to-number": (read_numeral, NUMERALS, RADICES),
    "number-to-float": (to_float, NUMBERS),
    "float-to-integer": (lambda a: need(is_finite(a)) and int(a), NUMBERS),
    "float-add": (operator.add, FLOATS, FLOATS),
    "float-subtract": (operator.sub, FLOATS, FLOATS),
    "float-multiply": (operator.mul, FLOATS, FLOATS),
    "float-quotient": (divide, FLOATS, FLOATS),
    "float-negate": (operator.neg, FLOATS),
    "float-less": (operator.lt, FLOATS, FLOATS),
    "float-less-equal": (operator.le, FLOATS, FLOATS),
    "float-equal": (operator.eq, FLOATS, FLOATS),
    "float-divide": (divide, NUMBERS, NUMBERS),
    "float-floor": (whole(math.floor), NUMBERS),
    "float-ceiling": (whole(math.ceil), NUMBERS),
    "float-round": (whole(round), NUMBERS),
    "float-truncate": (whole(math.trunc), NUMBERS),
    **{f"float-{name}": (real(getattr(math, name)), NUMBERS)
       for name in ("sqrt", "exp", "sin", "cos", "tan", "asin", "acos", "atan")},
    "float-log": (real(lambda a: math.log(a) if a else -math.inf), NUMBERS),
    "float-atan2": (real(math.atan2), FLOATS, FLOATS),
    "float-power": (real(math.pow), [2, -1.0, 0.5, 2**64, math.nan], [0, -1, 0.5, 2, 1e300, math.inf]),
    "float-is-finite": (is_finite, NUMBERS),
    "float-is-nan": (lambda a: a != a, NUMBERS),
    "bit-and": (operator.and_, EXACT, EXACT),
    "bit-or": (operator.or_, EXACT, EXACT),
    "bit-xor": (operator.xor, EXACT, EXACT),
    "bit-not": (operator.invert, EXACT),
    "bit-shift": (lambda a, n: a << n if n > 0 else a >> -n, EXACT,
                  [-2**62, -65, -64, -63, -62, -1, 0, 1, 31, 61, 62, 63, 64, 200]),
    "bit-count": (lambda a: bin(max(a, ~a)).count("1"), EXACT),
    "bit-length": (lambda a: max(a, ~a).bit_length(), EXACT),
    "wrapping-add": (lambda a, b: wrapped(a + b), SMALL, SMALL),
    "wrapping-multiply": (lambda a, b: wrapped(a * b), SMALL, SMALL),
    "wrapping-shift": (lambda a, n: wrapped(a << n if n > 0 else a % 2**63 >> -n), SMALL,
                       [-2**62, -64, -63, -62, -1, 0, 1, 62, 63, 64]),
    "string-length": (len, STRINGS),
    "string-byte": (lambda string, index: part(string, index, 1)[0], STRINGS, INDICES),
    "string-equal": (operator.eq, STRINGS, STRINGS),
    "string-compare": (compare, STRINGS, STRINGS),
    "string-concat": (operator.add, STRINGS, STRINGS),
    "string-slice": (part, [b"", b"abc"], INDICES, INDICES),
    "byte-to-string": (lambda code: need(0 <= code < 256) and bytes([code]), [-1, 0, 65, 255, 256]),
    "int-to-string": (lambda a: numeral(a, 10), SMALL),
    "string-to-symbol": (lambda string: Symbol(string.decode()), [b"", b"a", b"index", "é".encode()]),
    "symbol-to-string": (str.encode, [Symbol("a"), Symbol("é")]),
    "integer-to-character": (
        lambda code: need(0 <= code <= 0x10FFFF and not 0xD800 <= code <= 0xDFFF) and Character(chr(code)),
        [-1, 0, 0x80, 0x7FF, 0x800, 0xD7FF, 0xD800, 0xDFFF, 0xE000, 0x10000, 0x10FFFF, 0x110000, 2**32]),
    "character-to-integer": (ord, CHARACTERS),
    "character-upcase": (recased(str.upper), CHARACTERS),
    "character-downcase": (recased(str.lower), CHARACTERS),
    "character-foldcase": (recased(str.casefold), CHARACTERS),
    "character-is-alphabetic": (in_category("L", "Nl"), CHARACTERS),
    "character-is-numeric": (str.isdecimal, CHARACTERS),
    "character-is-whitespace": (str.isspace, CHARACTERS),
    "character-is-upper": (in_category("Lu"), CHARACTERS),
    "character-is-lower": (in_category("Ll"), CHARACTERS),
    "text-new": (lambda length, filling: need(length >= 0) and filling * length, [-1, 0, 3], CHARACTERS),
    "text-length": (len, TEXTS),
    "text-get": (lambda text, index: Character(part(text, index, 1)), TEXTS, INDICES),
    "text-slice": (part, ["", "é€😀"], INDICES, INDICES),
    "text-concat": (operator.add, TEXTS, TEXTS),
    "text-compare": (compare, TEXTS, TEXTS),
    "text-to-string": (str.encode, TEXTS),
    "text-to-bytes": (lambda text: bytes(ord(character) % 256 for character in text), TEXTS),
    "string-to-text": (decode, STRINGS),
    "same-value": (same, NUMBERS, NUMBERS),
}
