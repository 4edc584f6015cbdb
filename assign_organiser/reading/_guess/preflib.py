"""What a PrefLib file leaves open: how other files call its alternatives, and its categories.

Other files may use an alternative's name or its number. The last category may be a last resort or a
conflict of interest, so unless its name shows which, we ask.
"""

from .._errors import FileError, quoted
from .._messages import ANY_SCALE, answer
from .._options import Options
from .._preflib import PrefLib
from .._reading import Reading
from .._roll import Roll, key
from . import scales


def guess_preflib(source: PrefLib, reading: Reading, options: Options, known: Roll | None) -> None:
    """`known` is the items of the capacities, or the agents if the file is a priority."""
    reading.layout = "preflib"
    if known is not None:
        named = [name in known for name in source.names.values()]
        if known.kind == "agent":
            reading.by_number = not any(named)
        else:
            reading.by_number = not all(named) and all(str(a) in known for a in source.names)
    if not source.categories or (known and known.kind == "agent"):
        return
    barred = set(map(key, options.unacceptable))
    reading.scale = scales.stated_scale(options, source.categories)
    if reading.scale:
        unsure = [c for c in source.categories if key(c) not in {*reading.scale, *barred}]
    else:  # They are listed best first, so any before an acceptable one is acceptable too.
        barred |= {key(c) for c in source.categories if scales.is_refusal(c)}
        rest = [c for c in source.categories if key(c) not in barred]
        stated = any(key(c) in map(key, options.unacceptable) for c in source.categories)
        unsure = [c for c in rest[1:][-1:] if not (stated or scales.is_level(c))]
    if unsure:
        raise FileError(
            source.file,
            None,
            f"the categories are {quoted(source.categories)}, and it is not clear whether an item"
            f" in {quoted(unsure)} may be given. Name each that rules an item out with"
            f" {answer('unacceptable', ['CATEGORY'], blank=True)}. If none does, list them all,"
            f" best first, as in {ANY_SCALE}.",
        )
    reading.unacceptable = [c for c in source.categories if key(c) in barred]
