import math

import pytest

from reputation.utility import terms
from tests.cast import acting
from vomes.errors import Conflict, Forbidden, Refusal
from vomes.members.actors import SYSTEM

SOUND = {
    terms.set_sla: {"provider": "north", "issue": "throughput", "level": 80},
    terms.set_rule: {"action": "submit", "penalty": 0.5},
    terms.set_monitoring: {"memory_days": 7, "default_penalty": 0.2},
}


@pytest.mark.parametrize(
    ("change", "field", "value"),
    [
        *((terms.set_sla, "level", level) for level in (0, -1, math.nan, math.inf)),
        (terms.set_sla, "issue", "x" * 101),
        (terms.set_sla, "provider", "nowhere"),
        (terms.set_sla, "user", "nobody"),
        *((terms.set_rule, "penalty", penalty) for penalty in (-0.1, 1.1, math.nan)),
        (terms.set_rule, "action", "two\nlines"),
        *((terms.set_monitoring, "memory_days", days) for days in (0, math.nan, math.inf)),
        (terms.set_monitoring, "default_penalty", 2),
    ],
)
def test_a_bad_term_is_refused_by_name(vo, north, change, field, value):
    with pytest.raises(Refusal) as refusal:
        change(SYSTEM, vo, **SOUND[change] | {field: value})
    assert refusal.value.field == field


@pytest.mark.parametrize("change", SOUND)
def test_another_vos_administrator_sets_no_terms(vo, north, outsider, change):
    with pytest.raises(Forbidden):
        change(acting(outsider), vo, **SOUND[change])


def test_setting_an_sla_again_changes_it_and_logs_both_levels(vo, north, administrator):
    terms.set_sla(acting(administrator), vo, **SOUND[terms.set_sla])
    entry = vo.audit_entries.latest("id")
    assert vo.slas.get().level == 80
    assert (entry.actor, entry.before, entry.after) == (administrator, {"level": 100}, {"level": 80})


def test_a_rule_is_removed_once(vo, north):
    rule = vo.action_rules.get()
    terms.remove_rule(SYSTEM, rule)
    with pytest.raises(Conflict):
        terms.remove_rule(SYSTEM, rule)
