/* A seeded mutation fuzzer over our own parsers. docs/formats.md says how to run it. */
#pragma once

#include "formats/format.h"

typedef struct FuzzTarget FuzzTarget;

struct FuzzTarget {
    const char *name;
    const char *extension; /* of the file that holds each case */
    GPtrArray *seeds;      /* of GBytes */
    /* True when the input was accepted. It aborts when a promise is broken. */
    bool (*run)(const FuzzTarget *target, const MeloImport *input, GRand *random);
    gconstpointer subject; /* the format or profile */
    int cost;              /* it gets one case for this many of the others' */
};

/* Of FuzzTarget. `root` is the checkout. Files in `study`, unless it is NULL, are further seeds. */
GArray *fuzz_targets_new(const char *root, const char *study);
FuzzTarget *fuzz_targets_add(GArray *targets, FuzzTarget target);
void fuzz_add_format_targets(GArray *targets, const char *root, const char *study);

void fuzz_seed_text(FuzzTarget *target, const char *text);
/* The files in or below a folder that have one of these extensions and are at most this large. */
void fuzz_seed_files(FuzzTarget *target, const char *folder, const char *extensions, gsize most_bytes);

/* Seeds, made here so that the fuzzer needs no study material. */
MeloDocument *fuzz_document_new(void);
void fuzz_seed_format(FuzzTarget *target, const MeloFormat *format);
void fuzz_seed_waves(FuzzTarget *target);
void fuzz_seed_network(FuzzTarget *target);

/* One of the seeds with a few changes, followed by a NUL that its size does not count. */
GBytes *fuzz_mutate(const GPtrArray *seeds, GRand *random);

/* A failure has a message in UTF-8, and a success has none. Returns `succeeded`. */
bool fuzz_check_error(bool succeeded, GError **error);
