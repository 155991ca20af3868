/* DMPlex: reading Gmsh files, and partitioning a triangle mesh with one layer of ghost cells. */
#include "shim.h"
#include <petscdmplex.h>
#include <petscsf.h>

/* Lists that C fills and C# copies; tf_lists_destroy frees them. */
typedef struct {
  double *points;
  int32_t *cells, *others;
  int32_t point_count, cell_count, other_count, dimension;
} TfLists;

int32_t tf_lists_destroy(TfLists *lists)
{
  PetscCall(PetscFree(lists->points));
  PetscCall(PetscFree(lists->cells));
  return PetscFree(lists->others);
}

/* Writes up to three vertices of a mesh point, and returns how many it has. */
static PetscErrorCode vertices_of(DM dm, PetscInt point, int32_t *vertices, int32_t *count)
{
  PetscInt size, *closure = NULL, first, last;
  PetscCall(DMPlexGetDepthStratum(dm, 0, &first, &last));
  PetscCall(DMPlexGetTransitiveClosure(dm, point, PETSC_TRUE, &size, &closure));
  *count = 0;
  for (PetscInt k = 0; k < size; k++)
    if (closure[2 * k] >= first && closure[2 * k] < last && (*count)++ < 3) vertices[*count - 1] = (int32_t)(closure[2 * k] - first);
  return DMPlexRestoreTransitiveClosure(dm, point, PETSC_TRUE, &size, &closure);
}

/* An edge is listed once for each physical group that it is in. */
static PetscErrorCode list_tagged_edges(DM dm, TfLists *lists)
{
  DMLabel label;
  IS groups;
  const PetscInt *tags;
  PetscInt tag_count, first, last, size, total = 0;
  PetscBool tagged;
  int32_t count;
  PetscCall(DMGetLabel(dm, "Face Sets", &label));
  if (!label) return 0;
  PetscCall(DMLabelGetValueIS(label, &groups));
  PetscCall(ISGetLocalSize(groups, &tag_count));
  PetscCall(ISGetIndices(groups, &tags));
  for (PetscInt k = 0; k < tag_count; k++, total += size) PetscCall(DMLabelGetStratumSize(label, tags[k], &size));
  PetscCall(PetscMalloc1(3 * total, &lists->others));
  PetscCall(DMPlexGetHeightStratum(dm, 1, &first, &last));
  for (PetscInt k = 0; k < tag_count; k++)
    for (PetscInt edge = first; edge < last; edge++) {
      PetscCall(DMLabelStratumHasPoint(label, tags[k], edge, &tagged));
      if (!tagged) continue;
      PetscCall(vertices_of(dm, edge, lists->others + lists->other_count, &count));
      lists->others[lists->other_count + 2] = (int32_t)tags[k];
      lists->other_count += 3;
    }
  PetscCall(ISRestoreIndices(groups, &tags));
  return ISDestroy(&groups);
}

static PetscErrorCode list_mesh(DM dm, TfLists *lists)
{
  PetscInt dimension, first, last, size;
  Vec coordinates;
  int32_t count;
  PetscCall(DMGetDimension(dm, &dimension));
  lists->dimension = (int32_t)dimension;
  if (dimension != 2) return 0;
  PetscCall(DMGetCoordinatesLocal(dm, &coordinates));
  PetscCall(VecGetLocalSize(coordinates, &size));
  PetscCall(PetscMalloc1(size, &lists->points));
  PetscCall(tf_vector_read(coordinates, lists->points));
  PetscCall(DMPlexGetDepthStratum(dm, 0, &first, &last));
  PetscCheck(size == 3 * (last - first), PETSC_COMM_SELF, PETSC_ERR_SUP, "its cells are of second or higher order");
  lists->point_count = (int32_t)size;

  PetscCall(DMPlexGetHeightStratum(dm, 0, &first, &last));
  PetscCall(PetscMalloc1(3 * last, &lists->cells));
  for (PetscInt cell = 0; cell < last; cell++, lists->cell_count += 3) {
    PetscCall(vertices_of(dm, cell, lists->cells + 3 * cell, &count));
    PetscCheck(count == 3, PETSC_COMM_SELF, PETSC_ERR_SUP, "it has quadrilateral cells");
  }

  return list_tagged_edges(dm, lists);
}

/* Gives x, y, z of each vertex, the vertices of each triangle, and in `others` two vertices and a tag for each tagged edge. */
int32_t tf_plex_read_gmsh(const char *path, TfLists *lists)
{
  DM dm;
  PetscCall(PetscOptionsSetValue(NULL, "-dm_plex_gmsh_spacedim", "3")); /* or z would be dropped unseen */
  PetscCall(PetscOptionsSetValue(NULL, "-dm_plex_gmsh_periodic", "0"));
  PetscCall(PetscOptionsSetValue(NULL, "-dm_plex_gmsh_multiple_tags", "1"));
  PetscCall(DMPlexCreateGmshFromFile(PETSC_COMM_SELF, path, PETSC_TRUE, &dm));
  PetscErrorCode error = list_mesh(dm, lists);
  PetscCall(DMDestroy(&dm));
  return error;
}

/* The first rank passes the whole mesh. Each gets the numbers of its cells, and in `others` those of the vertices it owns. */
int32_t tf_plex_partition(int32_t comm, int32_t vertex_count, const double *points, int32_t cell_count, const int32_t *cells, TfLists *lists)
{
  DM whole, part;
  PetscSF origin, shared;
  PetscInt *wide, size, ghost_count, first_vertex, last_vertex, last_cell;
  const PetscInt *places, *ghosts;
  const PetscSFNode *sources;
  PetscBool *is_ghost;
  PetscPartitioner partitioner;
  int32_t total_cells = cell_count;
  PetscCallMPI(MPI_Bcast(&total_cells, 1, MPI_INT32_T, 0, tf_comm(comm)));
  PetscCall(tf_widen(cells, 3 * (int64_t)cell_count, &wide));
  PetscCall(DMPlexCreateFromCellListPetsc(tf_comm(comm), 2, cell_count, vertex_count, 3, PETSC_FALSE, wide, 2, points, &whole));
  PetscCall(PetscFree(wide));
  PetscCall(DMSetBasicAdjacency(whole, PETSC_FALSE, PETSC_TRUE));
  PetscCall(DMPlexGetPartitioner(whole, &partitioner));
  PetscCall(PetscPartitionerSetFromOptions(partitioner));
  PetscCall(DMPlexDistribute(whole, 1, &origin, &part));

  PetscCall(PetscSFGetGraph(origin, NULL, &size, &places, &sources));
  PetscCall(DMGetPointSF(part, &shared));
  PetscCall(PetscSFGetGraph(shared, NULL, &ghost_count, &ghosts, NULL));
  PetscCall(DMPlexGetHeightStratum(part, 0, NULL, &last_cell));
  PetscCall(DMPlexGetDepthStratum(part, 0, &first_vertex, &last_vertex));
  PetscCall(PetscCalloc1(size, &is_ghost));
  for (PetscInt k = 0; k < ghost_count; k++) is_ghost[ghosts ? ghosts[k] : k] = PETSC_TRUE;
  PetscCall(PetscMalloc1(last_cell, &lists->cells));
  PetscCall(PetscMalloc1(last_vertex - first_vertex, &lists->others));
  for (PetscInt k = 0; k < size; k++) {
    if (sources[k].index < total_cells) lists->cells[lists->cell_count++] = (int32_t)sources[k].index;
    else if (!is_ghost[places ? places[k] : k]) lists->others[lists->other_count++] = (int32_t)sources[k].index - total_cells;
  }
  PetscCall(PetscFree(is_ghost));
  PetscCall(PetscSFDestroy(&origin));
  PetscCall(DMDestroy(&part));
  return DMDestroy(&whole);
}
