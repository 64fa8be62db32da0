"""Figures printed in Das, Ostrov, Radhakrishnan, Srivastav and Tollette (2025), section 4."""

# Table 1: at discount rates from 1% to 10% by halves.
FUNDED = (0.435, 0.472, 0.510, 0.550, 0.593, 0.637, 0.684, 0.732, 0.783, 0.836,
          0.890, 0.947, 1.006, 1.066, 1.128, 1.192, 1.258, 1.325, 1.394)  # fmt: skip
AUGMENTED = (0.515, 0.557, 0.601, 0.648, 0.696, 0.747, 0.801, 0.856, 0.914, 0.974,
             1.036, 1.100, 1.166, 1.235, 1.305, 1.377, 1.450, 1.526, 1.603)  # fmt: skip

# Tables 2-6: the settings, then SAM and FAM in thousandths. None is illegible in our copy.
SENSITIVITY = {
    "Stock fraction": (
        (0.05, 0.075, 0.1, 0.2, 0.3),
        (738, None, 743, 735, 723),
        (702, 706, 704, 682, 641),
    ),
    "Years of bonds": ((1, 3, 5, 10, 30), (744, 744, 743, 737, 720), (699, 702, 704, 687, 569)),
    "Inflation estimate": (
        (0, 0.02, 0.03, 0.05, 0.1),
        (705, 743, 743, 742, 741),
        (500, 612, 704, 708, 703),
    ),
    "Stock return": (
        (0.04, 0.06, 0.07, 0.08, 0.1),
        (705, 729, 743, 759, 798),
        (680, 693, 704, 713, 738),
    ),
    "Stock volatility": (
        (0.05, 0.15, 0.2, 0.25, 0.35),
        (786, 760, 743, 727, 701),
        (756, 719, 704, 687, 651),
    ),
    "Inflation reversion": (
        (0.1, 0.4, 0.6, 0.8, 1),
        (523, 715, 743, 756, 764),
        (254, 568, 704, 745, 763),
    ),
    "Inflation volatility": (
        (0.01, 0.02, 0.03, 0.04, 0.05),
        (780, 763, 743, 721, 696),
        (780, 764, 704, 602, 497),
    ),
    "Inflation mean": (
        (0, 0.015, 0.025, 0.05, 0.1),
        (999, 840, 743, 505, 208),
        (919, 785, 704, 413, 137),
    ),
    "AA reversion": (
        (0.1, 0.3, 0.5, 0.7, 0.9),
        (713, 740, 743, 744, 744),
        (666, 701, 704, 704, 704),
    ),
    "AA volatility": (
        (0.005, 0.01, 0.02, 0.03, 0.04),
        (747, 746, 743, 737, 730),
        (707, 706, 704, 697, 692),
    ),
    "AA mean": (
        (0.015, 0.025, 0.035, 0.045, 0.055),
        (603, 670, 743, 820, 901),
        (535, 636, 704, 771, 843),
    ),
}

# Figure 4's multipliers. The text gives only the first and the last of the five.
FIGURE_4 = (1, 1.2, 1.4, 1.6, 1.8)
# Our RFFR over the paper's, as its chance of being neither sold nor bankrupt at 1.3 implies.
RFFR_GAP = 1.13
