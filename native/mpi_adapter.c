/* The part of msmpi.dll that MPI.NET calls, over the PMPI_ functions of the MPI already in the process. */
#include "handles.h"
#include <string.h>

/* mpi.h declares the real signatures, so each export is defined under another C name. */
#define EXPORT(name, ...) \
  int adapted_##name(__VA_ARGS__) __asm__("MPI_" #name); \
  int adapted_##name(__VA_ARGS__)

enum { MS_ANY_SOURCE = -2, MS_PROC_NULL = -1, MS_ANY_TAG = -1, MS_UNDEFINED = -32766, MS_ERR_OTHER = 15 };
enum { MS_DATATYPE_NULL = 0x0c000000 };

typedef struct {
  int32_t bytes, cancelled, source, tag, error;
} Status;

static MPI_Datatype datatype(int32_t handle)
{
  switch (handle) {
  case 0x4c00010d: case 0x4c000102: return MPI_BYTE;
  case 0x4c000405: case 0x4c000407: return MPI_INT32_T;
  case 0x4c000809: return MPI_INT64_T;
  case 0x4c00080b: return MPI_DOUBLE;
  default: return MPI_DATATYPE_NULL;
  }
}

static MPI_Op operation(int32_t handle)
{
  switch (handle) {
  case 0x58000001: return MPI_MAX;
  case 0x58000002: return MPI_MIN;
  case 0x58000003: return MPI_SUM;
  default: return MPI_OP_NULL;
  }
}

static int peer(int32_t rank) { return rank == MS_ANY_SOURCE ? MPI_ANY_SOURCE : rank == MS_PROC_NULL ? MPI_PROC_NULL : rank; }

static int label(int32_t tag) { return tag == MS_ANY_TAG ? MPI_ANY_TAG : tag; }

static int convert(const MPI_Status *from, Status *to)
{
  *to = (Status){.source = from->MPI_SOURCE, .tag = from->MPI_TAG};
  return PMPI_Get_count(from, MPI_BYTE, &to->bytes);
}

/* MPI.NET's argv has no terminator, so it is not passed on. */
EXPORT(Init_thread, int *argc, char ***argv, int required, int *provided)
{
  (void)argc, (void)argv;
  return PMPI_Init_thread(NULL, NULL, required, provided);
}

EXPORT(Initialized, int *flag) { return PMPI_Initialized(flag); }
EXPORT(Finalized, int *flag) { return PMPI_Finalized(flag); }
EXPORT(Finalize, void) { return PMPI_Finalize(); }
EXPORT(Abort, int32_t comm, int code) { return PMPI_Abort(tf_comm(comm), code); }
EXPORT(Comm_rank, int32_t comm, int *rank) { return PMPI_Comm_rank(tf_comm(comm), rank); }
EXPORT(Comm_size, int32_t comm, int *size) { return PMPI_Comm_size(tf_comm(comm), size); }
EXPORT(Comm_test_inter, int32_t comm, int *flag) { return PMPI_Comm_test_inter(tf_comm(comm), flag); }
EXPORT(Barrier, int32_t comm) { return PMPI_Barrier(tf_comm(comm)); }

EXPORT(Topo_test, int32_t comm, int *topology)
{
  (void)comm;
  *topology = MS_UNDEFINED;
  return MPI_SUCCESS;
}

EXPORT(Errhandler_set, int32_t comm, int32_t handler)
{
  return PMPI_Comm_set_errhandler(tf_comm(comm), handler == 0x54000001 ? MPI_ERRORS_RETURN : MPI_ERRORS_ARE_FATAL);
}

EXPORT(Error_class, int code, int *error_class)
{
  *error_class = code == MPI_SUCCESS ? 0 : MS_ERR_OTHER;
  return MPI_SUCCESS;
}

EXPORT(Error_string, int code, char *text, int *length)
{
  char whole[MPI_MAX_ERROR_STRING];
  int error = PMPI_Error_string(code, whole, length);
  if (*length > 255) *length = 255;
  if (!error) memcpy(text, whole, (size_t)*length);
  return error;
}

EXPORT(Comm_split, int32_t comm, int color, int key, int32_t *part)
{
  MPI_Comm split;
  int error = PMPI_Comm_split(tf_comm(comm), color == MS_UNDEFINED ? MPI_UNDEFINED : color, key, &split);
  *part = error || split == MPI_COMM_NULL ? TF_COMM_NULL : PMPI_Comm_c2f(split);
  return error;
}

EXPORT(Comm_free, int32_t *handle)
{
  MPI_Comm comm = tf_comm(*handle);
  *handle = TF_COMM_NULL;
  return PMPI_Comm_free(&comm);
}

EXPORT(Bcast, void *data, int count, int32_t type, int root, int32_t comm)
{
  return PMPI_Bcast(data, count, datatype(type), root, tf_comm(comm));
}

EXPORT(Allreduce, const void *mine, void *all, int count, int32_t type, int32_t op, int32_t comm)
{
  return PMPI_Allreduce(mine, all, count, datatype(type), operation(op), tf_comm(comm));
}

EXPORT(Send, const void *data, int count, int32_t type, int to, int tag, int32_t comm)
{
  return PMPI_Send(data, count, datatype(type), peer(to), tag, tf_comm(comm));
}

EXPORT(Recv, void *data, int count, int32_t type, int from, int tag, int32_t comm, Status *status)
{
  MPI_Status real;
  int error = PMPI_Recv(data, count, datatype(type), peer(from), label(tag), tf_comm(comm), &real);
  return error ? error : convert(&real, status);
}

EXPORT(Probe, int from, int tag, int32_t comm, Status *status)
{
  MPI_Status real;
  int error = PMPI_Probe(peer(from), label(tag), tf_comm(comm), &real);
  return error ? error : convert(&real, status);
}

EXPORT(Iprobe, int from, int tag, int32_t comm, int *flag, Status *status)
{
  MPI_Status real;
  int error = PMPI_Iprobe(peer(from), label(tag), tf_comm(comm), flag, &real);
  return error || !*flag ? error : convert(&real, status);
}

EXPORT(Get_count, const Status *status, int32_t type, int *count)
{
  int size, error = PMPI_Type_size(datatype(type), &size);
  if (!error) *count = status->bytes % size ? MS_UNDEFINED : status->bytes / size;
  return error;
}

/* Microsoft's handles hold the size in their second byte. */
EXPORT(Type_extent, int32_t type, intptr_t *extent)
{
  *extent = (type >> 8) & 0xff;
  return MPI_SUCCESS;
}

/* MPI.NET derives a few types as it starts. None is ever sent, and one that were would fail as a null type. */
EXPORT(Type_contiguous, int count, int32_t type, int32_t *derived)
{
  (void)count, (void)type;
  *derived = MS_DATATYPE_NULL;
  return MPI_SUCCESS;
}

EXPORT(Type_commit, int32_t *type) { return *type == MS_DATATYPE_NULL ? MPI_SUCCESS : MPI_ERR_TYPE; }
EXPORT(Type_free, int32_t *type) { return adapted_Type_commit(type); }

EXPORT(Test_cancelled, const Status *status, int *flag)
{
  *flag = status->cancelled;
  return MPI_SUCCESS;
}
