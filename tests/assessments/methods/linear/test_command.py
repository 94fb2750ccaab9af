from tests.papers import EXAMPLES

SMALL = "Factor,Müller,Expert 2\nNoise,8.5,7\nLight,2,\n"


def test_the_readable_result_opens_with_the_verdict_and_gives_the_model(analyze):
    out = analyze("marks", (EXAMPLES / "dispatchers.csv").read_bytes()).out
    assert out.startswith("The 7 experts agree on the order of the factors (W = 0.569, p = 0.0030).")
    assert "P = 0.280·F1 + 0.278·F2 + 0.251·F3 + 0.191·F4" in out
    assert "11.95 on 3 df, p = 0.0075" in out


def test_the_result_names_who_was_left_out_and_why_w_is_undefined(analyze):
    assert "Expert 2 did not mark every factor" in analyze("marks", SMALL).out
    same = analyze("marks", "Factor,A,B\nNoise,7,7\nLight,7,7\n").out
    assert same.startswith("Agreement cannot be tested, because no expert marked any factor above another.")
