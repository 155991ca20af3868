/* Exports use fixed-width types, whatever PetscInt is, and return a PETSc error code. */
#pragma once
#include "handles.h"
#include <petscmat.h>

#if defined(PETSC_USE_COMPLEX) || !defined(PETSC_USE_REAL_DOUBLE)
#error "ThinFilm.Hpc needs a PETSc with real double-precision scalars"
#endif

/* Managed code that maps one local array to another; nonzero means that it threw. */
typedef int32_t (*TfFunction)(void *context, const double *input, double *output);

typedef struct {
  TfFunction function;
  void *context;
} TfCallback;

typedef struct {
  Mat mat;
  int64_t entries;
  uint8_t *off_rank; /* per entry: its column belongs to another rank; NULL on one rank */
} TfMatrix;

PetscErrorCode tf_invoke(TfCallback callback, const double *input, double *output);
PetscErrorCode tf_invoke_on_vectors(TfCallback callback, Vec input, Vec output);
PetscErrorCode tf_vector_assign(Vec vector, const double *values);
PetscErrorCode tf_vector_read(Vec vector, double *values);
int32_t tf_matrix_assign(TfMatrix *matrix, const double *values);
PetscErrorCode tf_widen(const int32_t *values, int64_t count, PetscInt **wide);
