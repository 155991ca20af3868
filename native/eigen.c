/* SLEPc's Krylov-Schur on (H - shift M)^-1 M. The caller applies the operator, with the factorisation whose inertia
   showed that the shift is below the spectrum. */
#include "shim.h"
#include <slepceps.h>

typedef struct {
  EPS eps;
  Vec vector;
  TfCallback apply;
  double shift;
} TfEigen;

static PetscErrorCode apply_operator(ST st, Vec x, Vec y)
{
  TfEigen *e;
  PetscCall(STShellGetContext(st, &e));
  return tf_invoke_on_vectors(e->apply, x, y);
}

static PetscErrorCode back_transform(ST st, PetscInt count, PetscScalar *real, PetscScalar *imaginary)
{
  (void)imaginary;
  TfEigen *e;
  PetscCall(STShellGetContext(st, &e));
  for (PetscInt i = 0; i < count; i++) real[i] = real[i] > 0 ? e->shift + 1 / real[i] : PETSC_MAX_REAL;
  return 0;
}

int32_t tf_eigen_create(TfMatrix *mass, const TfCallback *apply, int32_t wanted, int32_t basis, double tolerance, int32_t restarts,
                        TfEigen **created)
{
  TfEigen *e;
  ST st;
  PetscCall(PetscNew(&e));
  *created = e;
  e->apply = *apply;
  PetscCall(MatCreateVecs(mass->mat, &e->vector, NULL));
  PetscCall(EPSCreate(PetscObjectComm((PetscObject)mass->mat), &e->eps));
  PetscCall(EPSSetOperators(e->eps, mass->mat, mass->mat)); /* a shell uses them only for sizes and the inner product */
  PetscCall(EPSSetProblemType(e->eps, EPS_GHEP));
  PetscCall(EPSSetWhichEigenpairs(e->eps, EPS_SMALLEST_REAL));
  PetscCall(EPSSetDimensions(e->eps, wanted, basis, PETSC_DEFAULT));
  PetscCall(EPSSetTolerances(e->eps, tolerance, restarts));
  PetscCall(EPSGetST(e->eps, &st));
  PetscCall(STSetType(st, STSHELL));
  PetscCall(STShellSetContext(st, e));
  PetscCall(STShellSetApply(st, apply_operator));
  PetscCall(STShellSetBackTransform(st, back_transform));
  return EPSSetFromOptions(e->eps);
}

int32_t tf_eigen_solve(TfEigen *e, double shift, const double *start, int32_t *converged)
{
  PetscInt count;
  e->shift = shift;
  PetscCall(tf_vector_assign(e->vector, start));
  PetscCall(EPSSetInitialSpace(e->eps, 1, &e->vector));
  PetscCall(EPSSolve(e->eps));
  PetscCall(EPSGetConverged(e->eps, &count));
  *converged = (int32_t)count;
  return 0;
}

int32_t tf_eigen_vector(TfEigen *e, int32_t index, double *vector)
{
  PetscCall(EPSGetEigenvector(e->eps, index, e->vector, NULL));
  return tf_vector_read(e->vector, vector);
}

int32_t tf_eigen_destroy(TfEigen *e)
{
  PetscCall(EPSDestroy(&e->eps));
  PetscCall(VecDestroy(&e->vector));
  return PetscFree(e);
}
