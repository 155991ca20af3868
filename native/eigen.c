/* SLEPc's Krylov-Schur with shift-and-invert. The caller multiplies by M, and solves with H - shift M by the factorisation
   whose inertia showed that the shift is below the spectrum. */
#include "shim.h"
#include <slepceps.h>

typedef struct {
  EPS eps;
  Vec vector;
  Mat mass;
  TfCallback multiply, solve;
} TfEigen;

static PetscErrorCode solve_shifted(PC pc, Vec right, Vec solution)
{
  TfEigen *e;
  PetscCall(PCShellGetContext(pc, &e));
  return tf_invoke_on_vectors(e->solve, right, solution);
}

static PetscErrorCode multiply_by_mass(Mat mass, Vec vector, Vec product)
{
  TfEigen *e;
  PetscCall(MatShellGetContext(mass, &e));
  return tf_invoke_on_vectors(e->multiply, vector, product);
}

/* For options that print backward errors. No entry of M is negative, so its largest row sum is its norm. */
static PetscErrorCode measure_mass(Mat mass, NormType type, PetscReal *norm)
{
  (void)type;
  Vec ones, sums;
  PetscCall(MatCreateVecs(mass, &ones, &sums));
  PetscCall(VecSet(ones, 1));
  PetscCall(MatMult(mass, ones, sums));
  PetscCall(VecNorm(sums, NORM_INFINITY, norm));
  PetscCall(VecDestroy(&ones));
  return VecDestroy(&sums);
}

/* Options may ask for more eigenpairs or more accuracy than the caller does, but not for less. */
static PetscErrorCode demand_at_least(EPS eps, PetscInt wanted, PetscInt basis, double tolerance)
{
  PetscInt asked_pairs, asked_basis, projected, restarts;
  double asked_tolerance;
  PetscCall(EPSGetDimensions(eps, &asked_pairs, &asked_basis, &projected));
  PetscCall(EPSSetDimensions(eps, PetscMax(asked_pairs, wanted), PetscMax(asked_basis, basis), projected));
  PetscCall(EPSGetTolerances(eps, &asked_tolerance, &restarts));
  if (!(asked_tolerance > 0 && asked_tolerance <= tolerance)) PetscCall(EPSSetTolerances(eps, tolerance, restarts));
  return EPSSetConvergenceTest(eps, EPS_CONV_REL);
}

int32_t tf_eigen_create(int32_t comm, int32_t rows, const TfCallback *multiply, const TfCallback *solve, int32_t wanted, int32_t basis,
                        double tolerance, int32_t restarts, TfEigen **created)
{
  TfEigen *e;
  ST st;
  KSP ksp;
  PC pc;
  PetscCall(PetscNew(&e));
  *created = e;
  e->multiply = *multiply;
  e->solve = *solve;
  PetscCall(MatCreateShell(tf_comm(comm), rows, rows, PETSC_DETERMINE, PETSC_DETERMINE, e, &e->mass));
  PetscCall(MatShellSetOperation(e->mass, MATOP_MULT, (void (*)(void))multiply_by_mass));
  PetscCall(MatShellSetOperation(e->mass, MATOP_NORM, (void (*)(void))measure_mass));
  PetscCall(MatSetOption(e->mass, MAT_SYMMETRIC, PETSC_TRUE));
  PetscCall(MatCreateVecs(e->mass, &e->vector, NULL));
  PetscCall(EPSCreate(tf_comm(comm), &e->eps));
  PetscCall(EPSSetOperators(e->eps, e->mass, e->mass)); /* H itself is never applied */
  PetscCall(EPSSetProblemType(e->eps, EPS_GHEP));
  PetscCall(EPSSetWhichEigenpairs(e->eps, EPS_TARGET_MAGNITUDE));
  PetscCall(EPSSetDimensions(e->eps, wanted, basis, PETSC_DEFAULT));
  PetscCall(EPSSetTolerances(e->eps, tolerance, restarts));
  PetscCall(EPSGetST(e->eps, &st));
  PetscCall(STSetType(st, STSINVERT));
  PetscCall(STSetMatMode(st, ST_MATMODE_SHELL));
  PetscCall(STGetKSP(st, &ksp));
  PetscCall(KSPSetType(ksp, KSPPREONLY));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, PCSHELL));
  PetscCall(PCShellSetName(pc, "Cholesky factor of the shifted Hessian on the critical set"));
  PetscCall(PCShellSetContext(pc, e));
  PetscCall(PCShellSetApply(pc, solve_shifted));
  PetscCall(EPSSetFromOptions(e->eps));
  return demand_at_least(e->eps, wanted, basis, tolerance);
}

int32_t tf_eigen_solve(TfEigen *e, double shift, const double *start, int32_t *converged)
{
  PetscInt count;
  PetscCall(EPSSetTarget(e->eps, shift));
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
  PetscCall(MatDestroy(&e->mass));
  return PetscFree(e);
}
