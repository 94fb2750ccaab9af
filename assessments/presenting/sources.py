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
        "of intelligent coal mine hoist system based on Bayesian network. Scientific Reports. "
        "doi:10.1038/s41598-022-26493-4."
    ),
    "gertman-2005": "D. Gertman, H. Blackman, J. Marble, J. Byers and C. Smith (2005). The SPAR-H Human "
    "Reliability Analysis Method. NUREG/CR-6883. Taken from secondary sources.",
    "atwood-1996": "C. L. Atwood (1996). Constrained noninformative priors in risk assessment. "
    "Reliability Engineering and System Safety 53(1), 37–46. Taken from secondary sources.",
    "williams-1986": "J. C. Williams (1986). HEART: a proposed method for assessing and reducing human "
    "error. 9th Advances in Reliability Technology Symposium. Taken from secondary sources.",
    "swain-1983": "A. D. Swain and H. E. Guttmann (1983). Handbook of Human Reliability Analysis. "
    "NUREG/CR-1278. Its dependence levels are taken from secondary sources.",
    "saaty-1980": "T. L. Saaty (1980). The Analytic Hierarchy Process. McGraw-Hill. Taken from "
    "secondary sources.",
    "kendall-1939": "M. G. Kendall and B. Babington Smith (1939). The problem of m rankings. Annals of "
    "Mathematical Statistics 10(3), 275–287. Taken from secondary sources.",
    "kendall-1940": "M. G. Kendall and B. Babington Smith (1940). On the method of paired comparisons. "
    "Biometrika 31(3/4), 324–345. Taken from secondary sources.",
    "cooke-1991": "R. M. Cooke (1991). Experts in Uncertainty. Oxford University Press.",
}
