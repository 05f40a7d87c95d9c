"""What the solver and the asymptotics stand on: series, rules, equations, counting and guessing."""
