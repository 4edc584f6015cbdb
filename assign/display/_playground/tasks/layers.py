"""Chapter 6: sort agents into CE's layers. The answer has each agent's layer, or None."""

from itertools import count

from ...._support.numbers import Name
from ....instance import Instance
from ..drawn import Reply, dominance, numbers
from ..judges import Judgement, series
from .task import Review, Sheet, Task, market_of, sheet, tops


def _mistake(market: Instance, chosen: dict[Name, int]) -> tuple[str, list[Name]]:
    """Follow the definition layer by layer, to the first agent who is misplaced, and say why."""
    dominates, waiting, layers = market.priority.dominates, list(market.agents), count(1)
    while waiting:
        layer = next(layers)
        for j in waiting:
            above = [i for i in waiting if dominates(i, j) and not dominates(j, i)]
            if above and chosen[j] == layer:
                i = above[0]
                return (
                    f"{j} cannot be in layer {layer}, because {i} has not been served before it "
                    f"and strictly dominates {j}. Compare their rows."
                ), [i, j]
            if not above and chosen[j] > layer:
                rivals = (
                    "nobody" if layer == 1 else f"after layer {layer - 1}, nobody still waiting"
                )
                return f"{j} waits too long: {rivals} strictly dominates {j}.", [j]
        waiting = [j for j in waiting if chosen[j] != layer]
    return "", []


def _review(market: Instance, answer: list[int | None]) -> Review:
    figures: Reply = {"totals": numbers(market.priority.rank_matrix().cumsum(axis=1))}
    chosen = {i: layer for i, layer in zip(market.agents, answer, strict=True) if layer}
    if unplaced := [i for i in market.agents if i not in chosen]:
        return Judgement(False, f"Choose a layer for {series(unplaced)}."), figures
    words, blamed = _mistake(market, chosen)
    if words:
        return Judgement(False, words), figures | {"pair": list(map(market.agents.index, blamed))}
    turns = ", then ".join(map(series, market.priority.layers()))
    figures["dominance"] = dominance(market.priority)
    return Judgement(True, f"CE serves {turns}."), figures


def _sheets(market: Instance) -> list[Sheet]:
    agents, totals = market.agents, market.priority.rank_matrix().cumsum(axis=1)
    return [sheet("Running totals of rank", tops(len(agents)), agents, totals)]


LAYERS = Task(
    title="Sort them into layers",
    goal="Two examiners have ranked five new students, and we trust them equally. Put the "
    "students into layers. Layer 1 takes all whom nobody strictly dominates. Each later layer "
    "takes all whom nobody still waiting strictly dominates.",
    hint="One student strictly dominates another if their row of running totals is nowhere lower "
    "and somewhere higher. Rows that are equal, or that cross, hold nobody back.",
    market=market_of("a a a a a", "HEIFG GIEHF"),
    shows=("orders",),
    blank=[None] * 5,
    review=_review,
    solution={"answer": [1, 3, 2, 1, 1]},
    lesson="Eve and Ivo have equal rows, and Hana's crosses theirs, so none of the three holds "
    "another back. Gus waits only for Hana. Everyone strictly dominates Finn.",
    sheets=_sheets,
    given={"layers": 4},
)
