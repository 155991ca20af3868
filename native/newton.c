/* SNES vinewtonrsls. Its linear solves go back to the caller, who keeps one symbolic factorisation for every
   active set; PETSc would analyse each reduced matrix anew. */
#include "shim.h"
#include <petscsnes.h>

typedef struct {
  SNES snes;
  TfMatrix *matrix;
  Vec x, residual, lower, upper;
  TfCallback gradient, hessian, factor, solve, judge;
  double *entries, *right, *solution;
} TfNewton;

static PetscErrorCode form_residual(SNES snes, Vec x, Vec residual, void *context)
{
  (void)snes;
  return tf_invoke_on_vectors(((TfNewton *)context)->gradient, x, residual);
}

static PetscErrorCode form_jacobian(SNES snes, Vec x, Mat jacobian, Mat preconditioner, void *context)
{
  (void)snes, (void)jacobian, (void)preconditioner;
  TfNewton *n = context;
  const double *point;
  PetscCall(VecGetArrayRead(x, &point));
  PetscErrorCode error = tf_invoke(n->hessian, point, n->entries);
  PetscCall(VecRestoreArrayRead(x, &point));
  return error ? error : tf_matrix_assign(n->matrix, n->entries);
}

static PetscErrorCode test_convergence(SNES snes, PetscInt iteration, PetscReal x_norm, PetscReal step_norm, PetscReal residual_norm,
                                       SNESConvergedReason *reason, void *context)
{
  TfNewton *n = context;
  double verdict; /* the caller measures the residual: positive if converged, negative to give up */
  PetscCall(SNESConvergedDefault(snes, iteration, x_norm, step_norm, residual_norm, reason, NULL));
  if (*reason) return 0;
  PetscCall(tf_vector_read(n->x, n->right));
  PetscCall(tf_invoke(n->judge, n->right, &verdict));
  if (verdict != 0) *reason = verdict > 0 ? SNES_CONVERGED_FNORM_ABS : SNES_DIVERGED_DTOL;
  return 0;
}

/* Spreads values on the inactive set (ones, if there are none) over n->right, calls back, and collects the answer. */
static PetscErrorCode call_on_inactive_set(TfNewton *n, TfCallback callback, const double *values, double *answer)
{
  IS inactive;
  const PetscInt *indices;
  PetscInt count, first, last;
  PetscCall(SNESVIGetInactiveSet(n->snes, &inactive));
  PetscCall(VecGetOwnershipRange(n->x, &first, &last));
  PetscCall(ISGetLocalSize(inactive, &count));
  PetscCall(ISGetIndices(inactive, &indices));
  PetscCall(PetscArrayzero(n->right, last - first));
  for (PetscInt i = 0; i < count; i++) n->right[indices[i] - first] = values ? values[i] : 1;
  PetscErrorCode error = tf_invoke(callback, n->right, n->solution);
  for (PetscInt i = 0; answer && i < count; i++) answer[i] = n->solution[indices[i] - first];
  PetscCall(ISRestoreIndices(inactive, &indices));
  return error;
}

static PetscErrorCode factor_reduced(PC pc)
{
  TfNewton *n;
  PetscCall(PCShellGetContext(pc, &n));
  return call_on_inactive_set(n, n->factor, NULL, NULL);
}

static int32_t solve_spread(void *context, const double *right, double *solution)
{
  TfNewton *n = context;
  return call_on_inactive_set(n, n->solve, right, solution);
}

static PetscErrorCode solve_reduced(PC pc, Vec right, Vec solution)
{
  TfNewton *n;
  PetscCall(PCShellGetContext(pc, &n));
  return tf_invoke_on_vectors((TfCallback){solve_spread, n}, right, solution);
}

int32_t tf_newton_create(TfMatrix *matrix, const TfCallback *callbacks, int32_t iterations, TfNewton **created)
{
  TfNewton *n;
  KSP ksp;
  PC pc;
  SNESLineSearch search;
  PetscInt size;
  PetscBool set;
  PetscCall(PetscNew(&n));
  *created = n;
  *n = (TfNewton){.matrix = matrix, .gradient = callbacks[0], .hessian = callbacks[1], .factor = callbacks[2], .solve = callbacks[3],
                  .judge = callbacks[4]};
  PetscCall(MatCreateVecs(matrix->mat, &n->x, &n->residual));
  PetscCall(VecDuplicate(n->x, &n->lower));
  PetscCall(VecDuplicate(n->x, &n->upper));
  PetscCall(VecGetLocalSize(n->x, &size));
  PetscCall(PetscMalloc3(matrix->entries, &n->entries, size, &n->right, size, &n->solution));
  PetscCall(SNESCreate(PetscObjectComm((PetscObject)matrix->mat), &n->snes));
  PetscCall(SNESSetType(n->snes, SNESVINEWTONRSLS));
  PetscCall(SNESSetFunction(n->snes, n->residual, form_residual, n));
  PetscCall(SNESSetJacobian(n->snes, matrix->mat, matrix->mat, form_jacobian, n));
  PetscCall(SNESSetTolerances(n->snes, 0, 0, 0, iterations, PETSC_DEFAULT));
  PetscCall(SNESSetConvergenceTest(n->snes, test_convergence, n, NULL));
  /* Full steps: the residual norm is a poor merit function across a change of active set. The caller judges by energy. */
  PetscCall(SNESGetLineSearch(n->snes, &search));
  PetscCall(SNESLineSearchSetType(search, SNESLINESEARCHBASIC));
  PetscCall(SNESGetKSP(n->snes, &ksp));
  PetscCall(KSPSetType(ksp, KSPPREONLY));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, PCSHELL));
  PetscCall(PCShellSetName(pc, "LDLT of the Hessian on the inactive set"));
  PetscCall(PCShellSetContext(pc, n));
  PetscCall(PCShellSetSetUp(pc, factor_reduced));
  PetscCall(PCShellSetApply(pc, solve_reduced));
  /* By default anything within 1e-8 of a bound counts as on it, which is coarser than the KKT check. */
  PetscCall(PetscOptionsHasName(NULL, NULL, "-snes_vi_zero_tolerance", &set));
  if (!set) PetscCall(PetscOptionsSetValue(NULL, "-snes_vi_zero_tolerance", "0"));
  return SNESSetFromOptions(n->snes);
}

int32_t tf_newton_solve(TfNewton *n, double *x, const double *lower, const double *upper, int32_t *iterations)
{
  PetscInt count;
  PetscCall(tf_vector_assign(n->x, x));
  PetscCall(tf_vector_assign(n->lower, lower));
  PetscCall(tf_vector_assign(n->upper, upper));
  PetscCall(SNESVISetVariableBounds(n->snes, n->lower, n->upper));
  PetscCall(SNESSolve(n->snes, NULL, n->x));
  PetscCall(SNESGetIterationNumber(n->snes, &count));
  *iterations = (int32_t)count;
  return tf_vector_read(n->x, x);
}

int32_t tf_newton_destroy(TfNewton *n)
{
  PetscCall(SNESDestroy(&n->snes));
  PetscCall(VecDestroy(&n->x));
  PetscCall(VecDestroy(&n->residual));
  PetscCall(VecDestroy(&n->lower));
  PetscCall(VecDestroy(&n->upper));
  PetscCall(PetscFree3(n->entries, n->right, n->solution));
  return PetscFree(n);
}
