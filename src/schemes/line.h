// The kernel interface. A scheme is one function that advances LANES lines of cell averages by
// one time step. It is independent of dimensions, boundaries, solids or threads.
//
// All arrays of a line, the kernel's own scratch arrays too, share one numbering. Cell j lies
// between faces j - 1 and j, so index j of an array of faces stands for j + ½.
#pragma once

#include "core/method.h"
#include "core/physics/equations.h"
#include "core/scratch.h"
#include "schemes/catalog.h"

enum {
    LINE_VALUES = 64 / sizeof(Real), // in a cache line
    MAX_SEGMENT = 128,               // cells that one call advances
    // Room for the halo on either side, in whole vectors so that blocks can be transposed in.
    LINE_HALO = (MAX_HALO + LINE_VALUES - 1) / LINE_VALUES * LINE_VALUES,
    LINE_CAPACITY = MAX_SEGMENT + 2 * LINE_HALO + LINE_VALUES
};

// Declares an array with one element for each cell or face of a line. See core/scratch.h.
#define SCRATCH(owner, Type, name) SCRATCH_ARRAY(owner, Type, name, LINE_CAPACITY)

// The indices first, first + 1, ..., end - 1.
typedef struct {
    int first, end;
} Span;

// Counts of the positivity repair. Kernels only increase them.
typedef struct {
    bool any;
    uint8_t faces[LINE_CAPACITY][LANES]; // how often each face fell back to first order
} Repairs;

// Memory to prefetch for the sweep: a cache line in each component, for each of some cells.
// Prefetching within a kernel's loops overlaps the latency with arithmetic. Prefetching any more
// would evict lines from the core that is working on them.
typedef struct {
    const char *start;
    int64_t component_step, cell_step, block_step; // in bytes; a block is LINE_VALUES cells
    unsigned cells;                                // from LINE_HALO on
} Ahead;

INLINE void fetch_components(Ahead ahead, int j, Span components, bool to_write) {
    const unsigned cell = j - LINE_HALO;
    for (int k = components.first; cell < ahead.cells && k < components.end; k++) {
        const char *line = ahead.start + cell % LINE_VALUES * ahead.cell_step +
                           cell / LINE_VALUES * ahead.block_step + k * ahead.component_step;
        to_write ? __builtin_prefetch(line, 1, 2) : __builtin_prefetch(line, 0, 2);
    }
}

INLINE void prefetch_cell(Ahead ahead, int j, bool to_write) {
    fetch_components(ahead, j, (Span){0, COMPONENTS}, to_write);
}

// λ times a whole step's flux on each face. Components lie apart, since often only one is needed.
typedef struct {
    Vector q[COMPONENTS][LINE_CAPACITY];
} NetFlux;

INLINE Conserved net_flux_on(const NetFlux *net_flux, int j) {
    Conserved flux;
    for (int k = 0; k < COMPONENTS; k++) {
        flux.q[k] = net_flux->q[k][j];
    }
    return flux;
}

INLINE void set_net_flux(NetFlux *net_flux, int j, Conserved flux) {
    for (int k = 0; k < COMPONENTS; k++) {
        net_flux->q[k][j] = flux.q[k];
    }
}

typedef struct {
    // In: valid over `span` and the scheme's halo on either side.
    const Conserved *cells;
    // Out, over `span`; the two cells on either side may be overwritten. A cell that is not
    // admissible even after the positivity repair holds NaN.
    Conserved *updated;
    Span span;
    Law law;
    Real lambda; // Δt/Δx
    const SchemeOptions *options;
    // For each cell, the lanes (one bit each) where a strong shock runs along the line.
    const Lanes *along_shock;
    bool positivity_retry; // the step has failed once: see stage.c
    Repairs *repairs;
    Scratch *scratch;
    Ahead ahead[2]; // to read, for a loop that computes fluxes; and to write, for the update
    // For a scheme that keeps its slopes. In, or NULL to compute them anew; out, unless NULL.
    const Conserved *slopes;
    Conserved *updated_slopes;
    NetFlux *net_flux; // out, for each face of `span`, unless NULL
    bool mass_alone;   // only the mass flux is needed, except on the first and the last face
} Line;

typedef void Kernel(const Line *line);

// Each starts the definition of a function that a row of catalog.def names, and gives it a symbol
// for each build. A file that uses them need not be compiled again when the catalog changes.
#define KERNEL(name)                                                                               \
    Kernel name PER_BUILD(name);                                                                   \
    void name
#define RULES(name)                                                                                \
    SchemeRules name PER_BUILD(name);                                                              \
    void name

Kernel *kernel_of(const Scheme *scheme) PER_BUILD(kernel_of);

INLINE Span widen(Span span, int cells) {
    return (Span){span.first - cells, span.end + cells};
}

// For a loop that works ahead of its index, and must not leave the valid cells.
INLINE int at_most(int j, int last) {
    return j < last ? j : last;
}

// The faces that bound the cells of a span.
INLINE Span faces_of(Span cells) {
    return (Span){cells.first - 1, cells.end};
}

// The cells that touch the faces of a span.
INLINE Span cells_beside(Span faces) {
    return (Span){faces.first, faces.end + 1};
}

// The lanes where face j needs the shock fix.
INLINE unsigned shock_lanes(const Line *line, int j) {
    return line->along_shock[j] | line->along_shock[j + 1];
}
