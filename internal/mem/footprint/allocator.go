package footprint

// Go rounds an allocation of up to LargestClass bytes up to a size class, and a larger one up
// to whole pages.
const LargestClass, Page = 32 << 10, 8 << 10
