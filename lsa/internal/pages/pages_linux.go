package pages

import "syscall"

// preferHuge is only advice, which the system may refuse.
func preferHuge(bytes []byte) { _ = syscall.Madvise(bytes, syscall.MADV_HUGEPAGE) }
