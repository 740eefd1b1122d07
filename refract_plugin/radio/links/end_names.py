"""A hop's reason and notes with the names of its sites, for a reader who knows no A and B."""

import re

# Only Refract's own phrases, so that a user's text such as "the mast at A Coruña" stays as it is.
_END = re.compile(
    r"(?<=\bat )[AB](?=$|[;,]| (?:alone|does not|is|stands|would do)\b)"
    r"|(?<=\bdirection, from )B(?= to A at )|(?<=\bdirection, from B to )A(?= at )"
    r"|(?:^|(?<=; ))[AB](?= is among trees)"
)


def name_ends(text: str, site_a: str, site_b: str) -> str:
    """The text with each A and B that stands for an end replaced by its site's name.

    >>> name_ends("rain: 2 dB short; a 1.2 m dish at B would do", "Ash", "Birch")
    'rain: 2 dB short; a 1.2 m dish at Birch would do'
    """
    names = {"A": site_a, "B": site_b}
    return _END.sub(lambda found: names[found[0]] or found[0], text)
