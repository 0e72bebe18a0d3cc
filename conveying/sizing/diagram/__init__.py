"""`state-diagram`: pressure gradient against gas velocity."""
