"""What ``check`` compares with: a module for each lesson. Reading them spoils the exercises."""
