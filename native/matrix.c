/* Symmetric sparse matrices with a fixed pattern, and the exchange of ghost values. */
#include "shim.h"

PetscErrorCode tf_widen(const int32_t *values, int64_t count, PetscInt **wide)
{
  PetscCall(PetscMalloc1(count, wide));
  for (int64_t i = 0; i < count; i++) (*wide)[i] = values[i];
  return 0;
}

/* Columns are global, and ascend within each row. */
int32_t tf_matrix_create(int32_t comm, int32_t rows, const int32_t *row_start, const int32_t *columns, TfMatrix **created)
{
  TfMatrix *matrix;
  PetscInt *starts, *indices, first, last;
  PetscMPIInt ranks;
  PetscCall(PetscNew(&matrix));
  *created = matrix;
  matrix->entries = row_start[rows];
  PetscCall(tf_widen(row_start, rows + 1, &starts));
  PetscCall(tf_widen(columns, matrix->entries, &indices));
  PetscCall(MatCreate(tf_comm(comm), &matrix->mat));
  PetscCall(MatSetSizes(matrix->mat, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE));
  PetscCall(MatSetType(matrix->mat, MATAIJ));
  PetscCall(MatSeqAIJSetPreallocationCSR(matrix->mat, starts, indices, NULL));
  PetscCall(MatMPIAIJSetPreallocationCSR(matrix->mat, starts, indices, NULL));
  PetscCall(MatSetOption(matrix->mat, MAT_SYMMETRIC, PETSC_TRUE));
  PetscCall(MatSetOption(matrix->mat, MAT_SYMMETRY_ETERNAL, PETSC_TRUE));
  PetscCall(MatSetOption(matrix->mat, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
  PetscCall(PetscFree(starts));
  PetscCall(PetscFree(indices));
  PetscCallMPI(MPI_Comm_size(tf_comm(comm), &ranks));
  if (ranks == 1) return 0;
  PetscCall(MatGetOwnershipRange(matrix->mat, &first, &last));
  PetscCall(PetscMalloc1(matrix->entries + 1, &matrix->off_rank));
  for (int64_t k = 0; k < matrix->entries; k++) matrix->off_rank[k] = columns[k] < first || columns[k] >= last;
  return 0;
}

int32_t tf_matrix_assign(TfMatrix *matrix, const double *values)
{
  double *arrays[2];
  if (!matrix->off_rank) {
    PetscCall(MatSeqAIJGetArray(matrix->mat, arrays));
    PetscCall(PetscArraycpy(arrays[0], values, matrix->entries));
    return MatSeqAIJRestoreArray(matrix->mat, arrays);
  }
  Mat blocks[2];
  int64_t next[2] = {0, 0};
  PetscCall(MatMPIAIJGetSeqAIJ(matrix->mat, blocks, blocks + 1, NULL));
  for (int b = 0; b < 2; b++) PetscCall(MatSeqAIJGetArray(blocks[b], arrays + b));
  for (int64_t k = 0; k < matrix->entries; k++) arrays[matrix->off_rank[k]][next[matrix->off_rank[k]]++] = values[k];
  for (int b = 0; b < 2; b++) PetscCall(MatSeqAIJRestoreArray(blocks[b], arrays + b));
  PetscCall(MatAssemblyBegin(matrix->mat, MAT_FINAL_ASSEMBLY));
  return MatAssemblyEnd(matrix->mat, MAT_FINAL_ASSEMBLY);
}

int32_t tf_matrix_destroy(TfMatrix *matrix)
{
  PetscCall(MatDestroy(&matrix->mat));
  PetscCall(PetscFree(matrix->off_rank));
  return PetscFree(matrix);
}

int32_t tf_halo_create(int32_t comm, int32_t owned, int32_t ghost_count, const int32_t *ghosts, Vec *halo)
{
  PetscInt *indices;
  PetscCall(tf_widen(ghosts, ghost_count, &indices));
  PetscCall(VecCreateGhost(tf_comm(comm), owned, PETSC_DETERMINE, ghost_count, indices, halo));
  return PetscFree(indices);
}

/* Writes the owned values, then the ghosts. */
int32_t tf_halo_extend(Vec halo, const double *owned, double *extended)
{
  Vec local;
  PetscCall(tf_vector_assign(halo, owned));
  PetscCall(VecGhostUpdateBegin(halo, INSERT_VALUES, SCATTER_FORWARD));
  PetscCall(VecGhostUpdateEnd(halo, INSERT_VALUES, SCATTER_FORWARD));
  PetscCall(VecGhostGetLocalForm(halo, &local));
  PetscCall(tf_vector_read(local, extended));
  return VecGhostRestoreLocalForm(halo, &local);
}

int32_t tf_halo_destroy(Vec halo) { return VecDestroy(&halo); }
