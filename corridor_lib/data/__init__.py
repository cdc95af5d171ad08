"""Only for programs that import a class by the path that release 5f55044 documents."""
