add_library(metapop_disk STATIC draft.c folders.c)
