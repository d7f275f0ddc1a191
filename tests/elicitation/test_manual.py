import re


def test_the_python_in_the_manual_runs(examples, monkeypatch, capsys):
    monkeypatch.chdir(examples.parent)
    page = (examples.parent / "docs" / "interviews.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    exec("\n".join(block for block in blocks if "dask" not in block), {})
    printed = capsys.readouterr().out
    assert "the regret is within the threshold" in printed
    assert "1. fish: improvement" in printed
    assert re.search(r"cheapest +2 of 2", printed)
