"""From text and workbooks to tables, from tables to roles, and from roles to a market."""
