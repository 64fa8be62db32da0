"""The questions that a report can answer. The actuary ticks those that it is to have."""

from enum import Enum

STATEMENT, QUALIFICATIONS = "Statement", "Qualifications"  # defined names, of the last page's words


class Question(Enum):
    STANDING = "Where does the plan stand?"
    FUNDED_RATIO = "How might the funded ratio move?"
    SPONSOR = "What might the sponsor have to pay?"
    STRESSES = "What if things go badly?"
    SAFETY = "Will the money last?"
    RISKS = "Which risks matter most?"
    LONGEVITY = "What if members live longer?"
    STRATEGIES = "Which strategy should we choose?"
    ALLOCATIONS = "How do the allocations compare?"
    HEDGING = "What does hedging buy, and is there collateral enough?"
    BEST_POLICY = "What would the best policy gain?"
    JOURNEY = "When can we stop relying on the sponsor?"
    ENDGAME = "Should we run on or buy out?"
    CHANGES = "What has changed since last time?"
    DISCLOSURES = "What do GASB 67, ASOP 4 and ASOP 51 ask for?"

    @property
    def defined_name(self) -> str:
        """Of its cell: yes, no, or blank to follow the list for this kind of plan."""
        return f"Page_{self.name.lower()}"


# A saved comment may name a page by a title that it once had.
FORMER_TITLES = {
    "Is the plan safe, and what would make it so?": "Safety",
    "Is the scheme safe, and what would make it so?": "Safety",
    "How might the funding level move?": "Funding level",
    "What does hedging buy?": "Hedging",
    "Which discount rate does the projection give?": "GASB 67",
    "What are the accrued benefits worth at other rates?": "ASOP 4",
    "How exposed is the plan?": "ASOP 51",
}
