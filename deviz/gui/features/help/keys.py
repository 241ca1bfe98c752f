"""The manual's list of keys, from the action table."""

from deviz.gui.widgets.actions import ActionTable, Scope

_SPELLINGS = {"PgDown": "Page Down", "PgUp": "Page Up", ".": "Full stop"}


def keys_as_markdown(actions: ActionTable) -> str:
    lines = []
    for scope in Scope:
        lines += [f"## {scope.value}", "", "| Keys | Action |", "| --- | --- |"]
        for action in actions:
            if action.scope is scope and action.keys:
                keys = " or ".join(_SPELLINGS.get(key, key) for key in action.keys.split())
                lines.append(f"| {keys} | {action.name} |")
        lines.append("")
    return "\n".join(lines).strip()
