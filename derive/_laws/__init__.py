"""The kernels that derive the laws."""
