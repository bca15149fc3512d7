"""An appraisal's findings in a few plain sentences."""

from vivarium_alzheimers.economics.appraisal import Appraisal
from vivarium_alzheimers.economics.wording import money, opening, option_name


def conclusions(appraisal: Appraisal) -> list[str]:
    leader, prices = appraisal.leader, appraisal.leader.valuation.prices
    if not appraisal.compares:
        sentences = [opening(leader.valuation)]
    else:
        subject = f"The strategy with the most net benefit ({_in_words(leader.strategy.name)})"
        sentences = [
            opening(leader.valuation, subject),
            f"At that threshold and these prices, the best choice for {appraisal.location} is: "
            f"{_in_words(appraisal.best.name)}.",
        ]
    if sampled := appraisal.sampled:
        place = sampled.options.index(leader.strategy.name)
        share = (sampled.net_benefit[:, place] > 0).mean()
        subject = "the leading strategy" if appraisal.compares else "it"
        sentences.append(
            f"With every range varied at once, {subject} "
            f"is worth its cost in {share:.0%} of {len(sampled.costs):,} samples. On average "
            f"over them, the best choice is: {_in_words(sampled.best)}. Perfect information (EVPI) "
            f"would be worth {money(sampled.evpi, prices)}. The tables hold the ranges' keys fixed."
        )
    return sentences


def _in_words(option: str) -> str:
    name = option_name(option)
    return f"{name[:1].lower()}{name[1:]}"
