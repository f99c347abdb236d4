"""What every model of `mrp policy` shares: its declaration, its items, its checks and its report."""
