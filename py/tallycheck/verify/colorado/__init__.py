"""Checks Colorado's ballot-comparison audits, from 2019 on."""
