/* MPI.NET holds communicators as the integers of Microsoft MPI; this maps them to the MPI in use. */
#pragma once
#include <mpi.h>
#include <stdint.h>

enum { TF_COMM_NULL = 0x04000000, TF_COMM_WORLD = 0x44000000, TF_COMM_SELF = 0x44000001 };

static inline MPI_Comm tf_comm(int32_t handle)
{
  switch (handle) {
  case TF_COMM_NULL: return MPI_COMM_NULL;
  case TF_COMM_WORLD: return MPI_COMM_WORLD;
  case TF_COMM_SELF: return MPI_COMM_SELF;
  default: return PMPI_Comm_f2c(handle);
  }
}
