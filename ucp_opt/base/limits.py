"""Limits on input. Each is far above real use, and below what would exhaust a laptop."""

from ucp_opt.base.errors import ProblemError

FILE_BYTES = 100_000_000  # of any file that is read
WORKBOOK_BYTES = 400_000_000  # once unpacked; a tiny archive can hold gigabytes
SHEET_CELLS = 20_000_000  # of a catalogue, used or not; each takes about 60 bytes while read
ACTIONS = 1_000_000  # about as many rows as a spreadsheet has
COLUMNS = 20_000  # of a catalogue; a spreadsheet has 16,384
ENTRIES = 2_000_000  # of a YAML or JSON file; a catalogue holds many actions far more cheaply
NESTING = 40  # lists and mappings inside one another; a problem needs 7
ALIASED_VALUES = 2_000_000  # that YAML aliases add; a few lines can otherwise expand to billions
REPORTED_ERRORS = 20  # reported at once; more would scroll the first out of sight
CONTEXTS = 20_000  # of one attribute; each context brings two weights
PARENTS = 30  # of one attribute; even with two levels each, 15 pass the limit on contexts
ORDERED_LEVELS = 1_000  # of an attribute with an order; each level brings a weight a context
WEIGHTS = 1_000_000  # of the whole network
BRACKETS = 50  # inside one another in a statement, which is parsed by recursion
INTERPOLATED = 14  # numbers between levels in one u(best, ...); each doubles the outcomes mixed
ACTION_CELLS = 100_000_000  # actions times levels, and actions times weights; 8 bytes each
SYMBOLIC_ROWS = 20_000  # written out in SymPy, which is slow; the solvers use a compact form
GENERATED_ROWS = 500_000  # of domination; Pyomo spends about a kilobyte on each
TABLE_CELLS = 20_000_000  # of any one table met in variable elimination
BAYES_NET_SECONDS = 20  # to read a file, and as many again a megabyte; a damaged one may never end
CLUSTER_LEVELS = 2_000  # of attributes joined into one; every two levels are compared
RESPONDENTS = 100_000  # of one simulation; all are drawn at once
SAMPLED_WEIGHTS = 2_000  # for chances and mistakes; the time to draw them grows with the cube
SAMPLED_CELLS = 40_000_000  # rows times variables that the sampler holds as one dense table
WEIGHED_ANSWERS = 5_000  # with mistakes; each one is weighed again whenever the draws move
CONDITIONS = 20_000  # comparisons in all the requirements; among plans, each is a row of a MILP
SET_ACTIONS = 20_000  # from which a set is chosen; with more, one LP outlasts any time limit
PLAN_VARIABLES = 1_000_000  # of a user's model; every plan that is found holds them all
COMMITTEE = 200  # respondents of one group or server; each has a model, and in a server a thread
REQUEST_BYTES = 500_000  # of a form sent to the server; the set-up page needs about 100 a column
MAGNITUDE = 1e15  # solvers read much larger numbers as infinite


def enforce(count: float, limit: float, subject: str, things: str, advice: str = "") -> None:
    """Refuse `subject` if it has more `things` than `limit`."""
    if count > limit:
        message = f"{subject} has {count:,} {things}, and the limit is {limit:,}"
        raise ProblemError(f"{message}. {advice}" if advice else message)
