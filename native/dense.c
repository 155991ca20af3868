/* Dense symmetric kernels from PETSc's LAPACK. Matrices are n by n and stored whole. */
#include "shim.h"
#include <slepcblaslapack.h>

/* Overwrites the matrix with its eigenvectors, one after another, for ascending eigenvalues. */
int32_t tf_dense_eigen(int32_t size, double *matrix, double *values)
{
  PetscBLASInt n = size, reals = 1 + 6 * n + 2 * n * n, integers = 3 + 5 * n, info, *integer_work;
  double *work;
  PetscCall(PetscMalloc2(reals, &work, integers, &integer_work));
  LAPACKsyevd_("V", "L", &n, matrix, &n, values, work, &reals, integer_work, &integers, &info);
  PetscCall(PetscFree2(work, integer_work));
  PetscCheck(!info, PETSC_COMM_SELF, PETSC_ERR_LIB, "LAPACK dsyevd failed with code %d", (int)info);
  return 0;
}

/* Destroys the matrix. */
int32_t tf_dense_is_positive_definite(int32_t size, double *matrix)
{
  PetscBLASInt n = size, info;
  LAPACKpotrf_("L", &n, matrix, &n, &info);
  /* Not every LAPACK stops at a pivot that is NaN. */
  for (PetscBLASInt k = 0; k < n; k++)
    if (!isfinite(matrix[k * (n + 1)])) return 0;
  return info == 0;
}
