"""If a column of settings is taken for the nodes, the refusal names it, and the remedy."""

import pytest

CONSTANT = "mode,t,v\n1,0,5\n1,1,6\n1,2,7\n"
ADVICE = "the nodes are column 1 (mode), and -x chooses another"


@pytest.mark.parametrize(
    "command",
    [
        "fit -",
        "fit - -y v",
        "fit - --degree 1",
        "fit - --degree 1 --domain 0 2",
        "case --data -",
        "sweep --data - --domain auto",
    ],
)
def test_a_constant_first_column_is_named(cli, refusal, command):
    assert refusal(*command.split(), stdin=CONSTANT).strip().endswith(ADVICE)
    cli(*command.split(), "-x", "t", "-y", "v", stdin=CONSTANT)


def test_a_first_column_of_few_settings_is_named(refusal):
    message = refusal("fit", "-", stdin=CONSTANT + "2,3,8\n")
    assert ADVICE in message
    assert "--degree D" in message


def test_measurements_at_one_node_have_a_mean(cli):
    command = "fit - -y v --degree 0 --domain 0 2 --format csv"
    assert cli(*command.split(), stdin=CONSTANT).stdout == "k,v\n0,6.0\n"
