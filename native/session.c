/* Start-up, shut-down, errors, and the helpers that every solver shares. */
#define _GNU_SOURCE
#include "shim.h"
#include <dlfcn.h>
#include <slepcsys.h>

static char last_error[1024];

static PetscErrorCode record_error(MPI_Comm comm, int line, const char *function, const char *file, PetscErrorCode code,
                                   PetscErrorType type, const char *message, void *context)
{
  (void)comm, (void)line, (void)file, (void)context;
  if (type == PETSC_ERROR_INITIAL) snprintf(last_error, sizeof last_error, "%s (in %s)", message ? message : "error", function);
  return code;
}

const char *tf_last_error(void) { return last_error; }

/* The MPI adapter finds PMPI_* among the global symbols. */
int32_t tf_share_mpi_symbols(void)
{
  Dl_info library;
  if (dladdr((void *)PMPI_Init_thread, &library) && dlopen(library.dli_fname, RTLD_NOW | RTLD_GLOBAL)) return 0;
  snprintf(last_error, sizeof last_error, "cannot load the MPI library globally");
  return 1;
}

/* PETSc keeps argv, so the caller must never free it. */
int32_t tf_initialize(int32_t argc, char **argv)
{
  snprintf(last_error, sizeof last_error, "cannot start; check the options after --");
  PetscCall(SlepcInitialize(&argc, &argv, NULL, NULL));
  return PetscPushErrorHandler(record_error, NULL);
}

/* PETSc passes over a misspelt option in silence. */
static PetscErrorCode warn_of_unused_options(void)
{
  PetscInt count;
  char **names, **values;
  PetscCall(PetscOptionsLeftGet(NULL, &count, &names, &values));
  for (PetscInt k = 0; k < count; k++)
    if (strncmp(names[k], "options_", 8) && strcmp(names[k], "malloc_dump"))
      PetscCall(PetscFPrintf(PETSC_COMM_WORLD, stderr, "warning: neither PETSc nor SLEPc used the option -%s\n", names[k]));
  return PetscOptionsLeftRestore(NULL, &count, &names, &values);
}

int32_t tf_finalize(void)
{
  PetscCall(warn_of_unused_options());
  PetscCall(PetscPopErrorHandler());
  return SlepcFinalize();
}

/* Lines of "name=version". */
int32_t tf_versions(char *text, int32_t capacity)
{
  PetscInt p[3], s[3];
  char mpi[MPI_MAX_LIBRARY_VERSION_STRING];
  int length;
  PetscCall(PetscGetVersionNumber(p, p + 1, p + 2, NULL));
  PetscCall(SlepcGetVersionNumber(s, s + 1, s + 2, NULL));
  PetscCallMPI(MPI_Get_library_version(mpi, &length));
  mpi[strcspn(mpi, ",\n")] = 0;
  snprintf(text, (size_t)capacity, "petsc=%d.%d.%d\nslepc=%d.%d.%d\nmpi=%.80s", (int)p[0], (int)p[1], (int)p[2], (int)s[0],
           (int)s[1], (int)s[2], mpi);
  PetscCheck(p[0] == PETSC_VERSION_MAJOR && p[1] == PETSC_VERSION_MINOR, PETSC_COMM_SELF, PETSC_ERR_LIB,
             "built against PETSc %d.%d, but PETSc %d.%d is loaded", PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR, (int)p[0], (int)p[1]);
  return 0;
}

/* Every option that PETSc holds, from whatever source, as on a command line. Writes as much as fits. */
int32_t tf_options(char *text, int32_t capacity, int32_t *length)
{
  char *all;
  PetscCall(PetscOptionsGetAll(NULL, &all));
  *length = snprintf(text, (size_t)capacity, "%s", all);
  return PetscFree(all);
}

/* Counts only under -malloc_dump. */
int32_t tf_allocated_bytes(double *bytes) { return PetscMallocGetCurrentUsage(bytes); }

PetscErrorCode tf_invoke(TfCallback callback, const double *input, double *output)
{
  PetscCheck(!callback.function(callback.context, input, output), PETSC_COMM_SELF, PETSC_ERR_USER, "a managed callback threw");
  return 0;
}

PetscErrorCode tf_invoke_on_vectors(TfCallback callback, Vec input, Vec output)
{
  const double *from;
  double *to;
  PetscCall(VecGetArrayRead(input, &from));
  PetscCall(VecGetArrayWrite(output, &to));
  PetscErrorCode error = tf_invoke(callback, from, to);
  PetscCall(VecRestoreArrayWrite(output, &to));
  PetscCall(VecRestoreArrayRead(input, &from));
  return error;
}

PetscErrorCode tf_vector_assign(Vec vector, const double *values)
{
  PetscInt size;
  double *array;
  PetscCall(VecGetLocalSize(vector, &size));
  PetscCall(VecGetArrayWrite(vector, &array));
  PetscCall(PetscArraycpy(array, values, size));
  return VecRestoreArrayWrite(vector, &array);
}

PetscErrorCode tf_vector_read(Vec vector, double *values)
{
  PetscInt size;
  const double *array;
  PetscCall(VecGetLocalSize(vector, &size));
  PetscCall(VecGetArrayRead(vector, &array));
  PetscCall(PetscArraycpy(values, array, size));
  return VecRestoreArrayRead(vector, &array);
}
