"""How dives find out whether the bound by prices pays. Any answer gives the same sets.

The bound costs about as much as an expansion. On sparse flags it rules out most children, and on
other tables none. So the dives keep an *account*, in units of work. Pricing is charged to it, and
what the bound rules out earns the work that it would have taken. That work is measured by *audits*,
in which the dive searches without prices what it could have skipped.

Pricing starts at a borrowed node once the account is out of debt, and stops when it is overdrawn.
While the account is in debt, all that the bound rules out is audited.
"""

from dora_nb._base.jit import inner
from dora_nb._search.fast.kernels.records import Record, Records

# The account also earns this share of all work, which pays for trying the bound again and again.
_ALLOWANCE = 0.01
# The overdraft pays for some dozens of bounds: it is this much for each row, and this much more.
_OVERDRAFT_PER_ROW, _LEAST_OVERDRAFT = 1000, 1_000_000
# `Account.saving` is the mean of about this number of the latest audits. A few are very large.
_AUDITS_KEPT = 200
#: The `audit_depth` while no audit is under way.
NO_AUDIT = -1


class Account(Record):
    """What the bound has cost and saved, in all of a thread's dives with one size limit.

    Attributes
    ----------
    is_on
        Whether children are being priced.
    balance, overdraft
        What may still be spent, and the debt at which pricing stops.
    saving
        The mean work that an audit took.
    n_audits, until_audit
        The audits so far, and how often the bound will be trusted before the next.
    audit_depth, audit_start
        An audit lasts until the dive is back at this depth. It began at this count of work.
    allowed_for
        The dive's count of work when the allowance was last paid.
    """

    is_on: bool
    balance: float
    overdraft: float
    saving: float
    n_audits: int
    until_audit: int
    audit_depth: int
    audit_start: int
    allowed_for: int


def new_accounts(count: int, n_rows: int) -> Records[Account]:
    """Open some accounts, each overdrawn, so that a short search never tries the bound."""
    accounts: Records[Account] = Account.zeros(count)
    accounts["overdraft"][:] = _OVERDRAFT_PER_ROW * n_rows + _LEAST_OVERDRAFT
    accounts["balance"][:], accounts["audit_depth"][:] = -accounts["overdraft"], NO_AUDIT
    return accounts


@inner
def book_progress(account: Account, depth: int, work: int) -> None:
    """Take note that the dive is at this depth, with this count of work."""
    if depth <= account.audit_depth:
        saved, account.audit_depth = work - account.audit_start, NO_AUDIT
        account.saving += (saved - account.saving) / min(account.n_audits, _AUDITS_KEPT)
        account.balance += saved
    if depth == 0:
        account.balance += _ALLOWANCE * (work - account.allowed_for)
        account.allowed_for = work
        account.is_on |= account.balance >= 0


@inner
def book_bound(account: Account, cost: int, rules_out: bool, depth: int, work: int) -> None:
    """Book one bound. If it rules out a child of the node at `depth`, that may start an audit."""
    account.balance -= cost
    if rules_out and account.balance >= 0 and account.until_audit:
        account.balance += account.saving
        account.until_audit -= 1
    elif rules_out:
        account.n_audits += 1
        account.until_audit = account.n_audits  # So audits grow rarer.
        account.audit_depth, account.audit_start = depth, work
    account.is_on = account.balance > -account.overdraft
