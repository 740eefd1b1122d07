"""A hop's reason and notes with the names of its sites, for a reader who knows no A and B."""

import re
from collections.abc import Sequence

# Only Refract's own phrases, so that a user's text such as "the mast at A Coruña" stays as it is.
_END = re.compile(
    r"(?<=dish at )(?:radio )?([AB])(?= would do)"  # the two with a group speak of a radio
    r"|(?<=interference at )([AB])(?= is not)"
    r"|(?<=\bat )[AB](?=$|[;,]| (?:alone|does not|is|stands)\b)"
    r"|(?<=\bdirection, from )B(?= to A at )|(?<=\bdirection, from B to )A(?= at )"
    r"|(?:^|(?<=; ))[AB](?= is among trees)"
)


def name_ends(text: str, sites: Sequence[str], radios: Sequence[str]) -> str:
    """The text with each A and B that stands for an end replaced by its site's name.

    `sites` are those of the hop's ends, and `radios` those of its radios, which differ for a leg
    through a passive repeater.

    >>> name_ends("no mast at B alone; a 2 m dish at B would do", ["Ash", "Elm"], ["Ash", "Oak"])
    'no mast at Elm alone; a 2 m dish at Oak would do'
    """

    def name(found: re.Match[str]) -> str:
        return (radios if found.lastindex else sites)["AB".index(found[0][-1])] or found[0]

    return _END.sub(name, text)
