"""The papers that a report cites."""

REFERENCES = {
    "savic-2004": "S. Savić and Lj. Vučković (2004). Forming of reliability model in order to evaluate the "
    "operator's activity risk. Facta Universitatis, Working and Living Environmental Protection 2(4), "
    "259–265.",
    "savic-1998": "S. Savić (1998). Operator's reliability assessment using expert method of paired "
    "comparison. Facta Universitatis, Working and Living Environmental Protection 1(3), 33–40.",
    "zhang-2016": "Q. Zhang and G. Deng (2016). Research on human reliability of coalminers based on fuzzy "
    "comprehensive evaluation method.",
    "sun-2022": (
        "L. Sun, L. Wang, C. Su, F. Cheng, X. Wang, Y. Jia and Z. Zhang (2022). Human reliability assessment "
        "of intelligent coal mine hoist system based on Bayesian network. Scientific Reports."
    ),
    "cooke-1991": "R. M. Cooke (1991). Experts in Uncertainty. Oxford University Press.",
}
