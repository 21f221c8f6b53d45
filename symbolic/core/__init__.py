"""The vocabulary that every floor shares: functions, domains, formulas, goals and proof steps."""
