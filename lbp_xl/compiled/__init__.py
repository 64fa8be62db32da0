"""What kernels are built from, and what is kept in memory and on disk. No actuarial ideas."""
