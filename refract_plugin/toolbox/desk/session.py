"""Which answers are current, and which hops have to be planned.

An answer is filed under all that it rests on, and not under its hop. So an edit cannot leave an old
answer standing, and an undo finds the earlier one again.
"""

from collections.abc import Collection, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from ...core.network.layout import COUNTED_FOR, Position, design_digest
from ...errors import RefractError
from .state import ENDS, Feature, State, distance_km, hop_name

NEAR_REPEATER_KM = 0.6  # beyond which a passive site has no bearing on a hop's end
SPARE_ANSWERS, MOST_DETAILS = 2000, 40
FIRST_BATCH, LARGEST_BATCH = 50, 500


class Question(NamedTuple):
    """A hop as the `place`th of the `legs` that share passive repeaters, with those `repeaters`.

    With `is_old`, the network counts the interference of another design.
    """

    legs: tuple[Feature, ...]
    place: int = 0
    repeaters: tuple[Feature, ...] = ()
    is_old: bool = False

    @property
    def hop(self) -> Feature:
        """The hop that is asked about."""
        return self.legs[self.place]


class Answer(NamedTuple):
    """A hop's fields as Plan links gives them, and the keys of `needs.NEEDS` that it `lacks`.

    With an `error` it could not be planned, and has no fields. `digest` is its share in
    `Session.digest_to_count`.
    """

    fields: Mapping[str, Any] = MappingProxyType({})
    lacks: tuple[str, ...] = ()
    error: str = ""
    digest: str = ""

    @property
    def verdict(self) -> str:
        """Pass, fail, or no verdict."""
        return self.fields.get("verdict") or "no verdict"

    @property
    def reason(self) -> str:
        """Why."""
        return self.error or self.fields["reason"]


class Detail(NamedTuple):
    """All that the panel shows of one hop.

    Attributes
    ----------
    sketch : Sketch or None
        Its profile, if it has ground.
    facts : mapping
        By title, texts by label: the clearance, the budget and the outage.
    modes, sources : list
        Rows of texts. The first of `modes` has the headers.
    gradients, k_by_month : tuple of float
        The path's mean G in each month and its k, by the built-in climatology.
    least_masts : mapping
        The m that clear, for `a` alone, `b` alone and `ab`; None where none does.
    """

    answer: Answer
    sketch: Any = None
    facts: Mapping[str, Mapping[str, str]] = MappingProxyType({})
    modes: Collection[list[str]] = ()
    sources: Collection[list[str]] = ()
    gradients: tuple[float, ...] = ()
    k_by_month: tuple[float, ...] = ()
    least_masts: Mapping[str, float | None] = MappingProxyType({})


class Session:
    """The answers for one network.

    Attributes
    ----------
    state : State
        What the answers are for.
    questions : dict
        Each hop's question, by its id.
    age : int
        Rises whenever answers are forgotten. Work that began at a lower one is dropped.
    is_old : bool
        Whether the hops count the interference of another design, so that none can pass.
    is_in_doubt : bool
        Whether that may have come about by an edit that is not planned yet. No answer is current.
    """

    def __init__(self) -> None:
        self.state, self.age = State({}, {}), 0
        self.questions: dict[int, Question] = {}
        self.is_old = self.is_in_doubt = False
        self._counted: set[str | None] = set()
        self._sources: Any = None
        self._answers: dict[Question, Answer] = {}
        self._details: dict[Question, Detail] = {}

    def update(self, state: State, sources: Any) -> set[int]:
        """Take the present state, and give the ids of the hops that are new, gone or touched.

        `sources` is any value that changes with the network's settings and data.
        """
        earlier, self.state, self.questions = self.questions, state, ask_about(state)
        keys = earlier.keys() | self.questions.keys()
        if sources != self._sources:
            self._sources = sources
            self.forget()
            return set(keys)
        self._date_interference()
        if len(self._answers) > len(state.hops) + SPARE_ANSWERS:
            current = set(self.questions.values())
            self._answers = {key: each for key, each in self._answers.items() if key in current}
            self._details = {key: each for key, each in self._details.items() if key in current}
        return {key for key in keys if earlier.get(key) != self.questions.get(key)}

    def answer(self, key: int | None) -> Answer | None:
        """A hop's answer; None while it has none that is current."""
        question = self._settled_question(key)
        return None if question is None else self._answers.get(question)

    def detail(self, key: int | None) -> Detail | None:
        """The same for its detail."""
        question = self._settled_question(key)
        return None if question is None else self._details.get(question)

    def is_described(self, question: Question) -> bool:
        """Whether its detail has been worked out."""
        return question in self._details

    def digest_to_count(self) -> str:
        """The design as Plan links knows it again. Raises `RefractError` if a hop has no plan."""
        drawn = self._drawn()
        if not all(each in self._answers for each in drawn):
            raise RefractError("Wait until each hop has been planned.")
        for each in drawn:
            if error := self._answers[each].error:
                raise RefractError(f"Mend {hop_name(each.hop)} first: {error}")
        return design_digest(self._answers[each].digest for each in drawn)

    def unanswered(self) -> list[Question]:
        """The next questions, of hops that are neighbours. The first batch is small, and quick."""
        waiting = dict.fromkeys(q for q in self.questions.values() if q not in self._answers)
        size = LARGEST_BATCH if len(self._answers) > 1 else FIRST_BATCH
        return sorted(waiting, key=_neighbourhood)[:size]

    def lacking(self, *lacks: str) -> list[int]:
        """The hops whose answers lack any of some things."""
        answers = {key: self._answers.get(each) for key, each in self.questions.items()}
        return [key for key, each in answers.items() if each and set(lacks) & set(each.lacks)]

    def store(self, found: Mapping[Question, Answer | Detail], age: int) -> None:
        """File what the planner has found, unless its sources have changed since."""
        for question, each in found.items() if age == self.age else ():
            self._answers[question] = each.answer if isinstance(each, Detail) else each
            if isinstance(each, Detail):
                self._details[question] = each
        self._details = dict(list(self._details.items())[-MOST_DETAILS:])
        self._date_interference()

    def forget(self, *lacks: str) -> None:
        """Drop the answers that lack any of some things, or all of them."""
        self.age += 1
        self._answers = {
            question: answer
            for question, answer in self._answers.items()
            if lacks and not set(lacks) & set(answer.lacks)
        }
        self._details = {key: each for key, each in self._details.items() if key in self._answers}
        self._date_interference()

    def _settled_question(self, key: int | None) -> Question | None:
        """A hop's question, unless it is in doubt how the hops have to be asked."""
        return None if key is None or self.is_in_doubt else self.questions.get(key)

    def _drawn(self) -> list[Question]:
        """The questions of the hops that have a line, and so a share in the design."""
        return [each for each in self.questions.values() if len(each.hop.points) > 1]

    def _digest(self) -> str | None:
        """That of the hops' answers, whether asked as old or not; None until each has one."""
        found = []
        for each in self._drawn():
            twin = each._replace(is_old=not each.is_old)
            if (answer := self._answers.get(each) or self._answers.get(twin)) is None:
                return None
            found.append(answer.digest)
        return design_digest(found)

    def _date_interference(self) -> None:
        """Check what the hops count against the design, and ask all of them accordingly."""
        counted = {each.hop.get(COUNTED_FOR) for each in self._drawn()}
        was_old = self.is_old and counted == self._counted
        self._counted, self.is_in_doubt = counted, False
        if len(counted) > 1 or not any(counted):
            self.is_old = any(counted)
        elif (digest := self._digest()) is None:
            self.is_old, self.is_in_doubt = was_old, not was_old
        else:
            self.is_old = counted != {digest}
        if any(each.is_old != self.is_old for each in self.questions.values()):
            self.questions = {k: q._replace(is_old=self.is_old) for k, q in self.questions.items()}


def ask_about(state: State) -> dict[int, Question]:
    """Each hop's question. Hops that share a passive repeater are asked about together."""
    groups: dict[int, tuple[set[int], set[Feature]]] = {}
    ends: dict[int, list[tuple[int, Position]]] = {}  # by the hundredth of a degree of latitude
    passive = [site for site in state.sites.values() if site.is_passive]
    for key, hop in state.hops.items() if passive else ():
        for place in filter(None, map(hop.end, ENDS)):
            ends.setdefault(round(100 * place[1]), []).append((key, place))
    for site in passive:
        band = round(100 * site.points[0][1])
        around = (each for step in (-1, 0, 1) for each in ends.get(band + step, ()))
        near = [key for key, end in around if distance_km(end, site.points[0]) < NEAR_REPEATER_KM]
        joined = [groups.get(key, ({key}, set())) for key in near]
        legs = {leg for each, _ in joined for leg in each}
        repeaters = {site}.union(*(each for _, each in joined))
        groups |= dict.fromkeys(legs, (legs, repeaters))
    questions = {key: Question((hop,)) for key, hop in state.hops.items()}
    for key, (legs, repeaters) in groups.items():
        order = sorted(legs, key=lambda leg: (state.hops[leg].points, leg))
        sites = tuple(sorted(repeaters, key=lambda site: site.points))
        questions[key] = Question(tuple(state.hops[leg] for leg in order), order.index(key), sites)
    return questions


def _neighbourhood(question: Question) -> tuple[int, float]:
    lon, lat = question.hop.end("a") or (0, 0)
    return round(2 * lat), lon
