from mutation.run import MUTANTS, ROOT


def test_every_mutant_still_applies():
    stale = [m for m in MUTANTS if (ROOT / m["file"]).read_text().count(m["source"]) != 1]
    assert stale == [] and len(MUTANTS) > 80
