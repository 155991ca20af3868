/* TAO's quasi-Newton and conjugate-gradient methods, which see only the energy and its gradient. */
#include "shim.h"
#include <petsctao.h>

typedef struct {
  Tao tao;
  Vec x, lower, upper;
  TfCallback evaluate; /* writes the gradient, then the energy */
  double *evaluation;
} TfTao;

static PetscErrorCode form_objective(Tao tao, Vec x, PetscReal *energy, Vec gradient, void *context)
{
  (void)tao;
  TfTao *t = context;
  const double *point;
  PetscInt size;
  PetscCall(VecGetLocalSize(x, &size));
  PetscCall(VecGetArrayRead(x, &point));
  PetscErrorCode error = tf_invoke(t->evaluate, point, t->evaluation);
  PetscCall(VecRestoreArrayRead(x, &point));
  *energy = t->evaluation[size];
  return error ? error : tf_vector_assign(gradient, t->evaluation);
}

static PetscErrorCode choose_method(Tao tao, int32_t memory)
{
  Mat inverse_hessian;
  PetscBool set;
  if (!memory) {
    PetscCall(PetscOptionsHasName(NULL, NULL, "-tao_bncg_type", &set));
    if (!set) PetscCall(PetscOptionsSetValue(NULL, "-tao_bncg_type", "prp")); /* its default is a quasi-Newton method */
    return TaoSetType(tao, TAOBNCG);
  }
  PetscCall(TaoSetType(tao, TAOBQNLS));
  PetscCall(TaoGetLMVMMatrix(tao, &inverse_hessian));
  PetscCall(MatSetType(inverse_hessian, MATLMVMBFGS));
  PetscCall(MatLMVMSetHistorySize(inverse_hessian, memory));
  return MatLMVMSymBroydenSetScaleType(inverse_hessian, MAT_LMVM_SYMBROYDEN_SCALE_SCALAR);
}

/* A memory of 0 selects conjugate gradients. */
int32_t tf_tao_create(int32_t comm, int32_t size, const TfCallback *evaluate, int32_t memory, double tolerance, int32_t iterations,
                      TfTao **created)
{
  TfTao *t;
  PetscCall(PetscNew(&t));
  *created = t;
  t->evaluate = *evaluate;
  PetscCall(PetscMalloc1(size + 1, &t->evaluation));
  PetscCall(VecCreate(tf_comm(comm), &t->x));
  PetscCall(VecSetSizes(t->x, size, PETSC_DETERMINE));
  PetscCall(VecSetType(t->x, VECSTANDARD));
  PetscCall(VecDuplicate(t->x, &t->lower));
  PetscCall(VecDuplicate(t->x, &t->upper));
  PetscCall(TaoCreate(tf_comm(comm), &t->tao));
  PetscCall(choose_method(t->tao, memory));
  PetscCall(TaoSetSolution(t->tao, t->x));
  PetscCall(TaoSetObjectiveAndGradient(t->tao, NULL, form_objective, t));
  PetscCall(TaoSetTolerances(t->tao, tolerance, 0, 0));
  PetscCall(TaoSetMaximumIterations(t->tao, iterations));
  PetscCall(TaoSetMaximumFunctionEvaluations(t->tao, PETSC_MAX_INT));
  return TaoSetFromOptions(t->tao);
}

int32_t tf_tao_solve(TfTao *t, int32_t bounded, double *x, const double *lower, const double *upper, int32_t *iterations)
{
  PetscInt count;
  PetscCall(tf_vector_assign(t->x, x));
  if (bounded) {
    PetscCall(tf_vector_assign(t->lower, lower));
    PetscCall(tf_vector_assign(t->upper, upper));
    PetscCall(TaoSetVariableBounds(t->tao, t->lower, t->upper));
  }
  PetscCall(TaoSolve(t->tao));
  PetscCall(TaoGetIterationNumber(t->tao, &count));
  *iterations = (int32_t)count;
  return tf_vector_read(t->x, x);
}

int32_t tf_tao_destroy(TfTao *t)
{
  PetscCall(TaoDestroy(&t->tao));
  PetscCall(VecDestroy(&t->x));
  PetscCall(VecDestroy(&t->lower));
  PetscCall(VecDestroy(&t->upper));
  PetscCall(PetscFree(t->evaluation));
  return PetscFree(t);
}
