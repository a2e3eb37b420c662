"""What several test files share: independent routes, random cases, and places."""
