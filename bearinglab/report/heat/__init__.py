"""What the reports of `simulate`, `rate` and `tolerance` show of heat, and of clearances in service."""
