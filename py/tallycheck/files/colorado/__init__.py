"""Reads what Colorado publishes of its audits, from 2019 on."""
