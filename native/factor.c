/* LDLT factorisations that keep their symbolic part: PETSc's own in natural order, or MUMPS with pivoting. */
#include "shim.h"

typedef struct {
  Mat matrix, factor;
  Vec right, solution;
  MatFactorInfo info;
} TfFactor;

int32_t tf_factor_create(TfMatrix *matrix, int32_t pivoting, TfFactor **created)
{
  TfFactor *f;
  PetscInt size;
  IS rows = NULL, columns = NULL;
  PetscCall(PetscNew(&f));
  *created = f;
  f->matrix = matrix->mat;
  PetscCall(MatFactorInfoInitialize(&f->info));
  f->info.fill = 1;
  PetscCall(MatCreateVecs(f->matrix, &f->solution, &f->right));
  PetscCall(MatGetFactor(f->matrix, pivoting ? MATSOLVERMUMPS : MATSOLVERPETSC, MAT_FACTOR_CHOLESKY, &f->factor));
  if (pivoting) {
    PetscCall(MatMumpsSetIcntl(f->factor, 13, 1));  /* ScaLAPACK at the root would hide pivots from the inertia */
    PetscCall(MatMumpsSetIcntl(f->factor, 14, 60)); /* room for delayed pivots */
    PetscCall(MatMumpsSetIcntl(f->factor, 24, 1));  /* count null pivots instead of failing */
    PetscCall(MatMumpsSetCntl(f->factor, 3, -1e-300));
    /* The analysis is reused for other values, so it must depend on the pattern alone. */
    PetscCall(MatMumpsSetIcntl(f->factor, 6, 0));
    PetscCall(MatMumpsSetIcntl(f->factor, 12, 1));
    PetscCall(MatMumpsSetIcntl(f->factor, 8, 0));
    /* AMF, or PORD for large meshes. Scotch, the default, is no faster here and need not give the same order twice. */
    PetscCall(MatGetSize(f->matrix, &size, NULL));
    PetscCall(MatMumpsSetIcntl(f->factor, 7, size < 50000 ? 2 : 4));
  } else {
    PetscCall(MatGetOrdering(f->matrix, MATORDERINGNATURAL, &rows, &columns));
  }
  PetscCall(MatCholeskyFactorSymbolic(f->factor, f->matrix, rows, &f->info));
  PetscCall(ISDestroy(&rows));
  return ISDestroy(&columns);
}

/* The count of negative pivots, or -1 if the matrix is singular for this method. */
int32_t tf_factor_compute(TfFactor *f, int32_t *negatives)
{
  MatFactorError error;
  PetscInt negative, zero;
  *negatives = -1;
  PetscCall(MatFactorClearError(f->factor));
  PetscCall(MatCholeskyFactorNumeric(f->factor, f->matrix, &f->info));
  PetscCall(MatFactorGetError(f->factor, &error));
  PetscCheck(error != MAT_FACTOR_OUTMEMORY, PETSC_COMM_SELF, PETSC_ERR_MEM,
             "MUMPS ran out of workspace; add -mat_mumps_icntl_14 200 after --, or use more ranks");
  if (error) return 0;
  PetscCall(MatGetInertia(f->factor, &negative, &zero, NULL));
  if (!zero) *negatives = (int32_t)negative;
  return 0;
}

int32_t tf_factor_solve(TfFactor *f, const double *right, double *solution)
{
  PetscCall(VecPlaceArray(f->right, right));
  PetscCall(VecPlaceArray(f->solution, solution));
  PetscErrorCode error = MatSolve(f->factor, f->right, f->solution);
  PetscCall(VecResetArray(f->solution));
  PetscCall(VecResetArray(f->right));
  return error;
}

int32_t tf_factor_destroy(TfFactor *f)
{
  PetscCall(MatDestroy(&f->factor));
  PetscCall(VecDestroy(&f->right));
  PetscCall(VecDestroy(&f->solution));
  return PetscFree(f);
}
