/* What P/Invoke cannot reach in libhdf5: identifiers that are macros, and the error stack.
   The H5 functions themselves resolve through this library's dependency on libhdf5. */
#include <hdf5.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
  int64_t float64, int32, int8, text, dataset_creation, link_creation, file_access;
} TfIdentifiers;

static char last_error[512];

static herr_t keep_innermost(unsigned depth, const H5E_error2_t *error, void *context)
{
  (void)context;
  if (depth == 0) snprintf(last_error, sizeof last_error, "%s", error->desc ? error->desc : "HDF5 error");
  return 0;
}

static herr_t record_error(hid_t stack, void *context) { return H5Ewalk2(stack, H5E_WALK_UPWARD, keep_innermost, context); }

const char *tf_hdf5_last_error(void) { return last_error; }

int32_t tf_hdf5_start(TfIdentifiers *identifiers)
{
  H5dont_atexit(); /* its clean-up crashes on a file that a full disk left unclosed */
  if (H5open() < 0 || H5Eset_auto2(H5E_DEFAULT, record_error, NULL) < 0) return -1;
  /* By default its free lists keep up to 16 MB of what a long history has passed through them. */
  if (H5set_free_list_limits(1 << 18, 1 << 16, 1 << 18, 1 << 16, 1 << 19, 1 << 18) < 0) return -1;
  *identifiers = (TfIdentifiers){H5T_NATIVE_DOUBLE, H5T_NATIVE_INT32,  H5T_NATIVE_INT8, H5T_C_S1,
                                 H5P_DATASET_CREATE, H5P_LINK_CREATE, H5P_FILE_ACCESS};
  return 0;
}

/* A file is only ever written under a draft's name, so HDF5's own locks guard nothing, and many clusters' file systems
   refuse them. HDF5_USE_FILE_LOCKING overrides this. */
int32_t tf_hdf5_disable_locks(int64_t file_access)
{
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERS_RELEASE >= 7)
  return H5Pset_file_locking(file_access, 0, 1);
#else
  (void)file_access;
  return setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
#endif
}

/* Caps the metadata cache, which otherwise grows with the number of chunks written. */
int32_t tf_hdf5_limit_cache(int64_t file_access, int32_t bytes)
{
  H5AC_cache_config_t config = {.version = H5AC__CURR_CACHE_CONFIG_VERSION};
  if (H5Pget_mdc_config(file_access, &config) < 0) return -1;
  config.set_initial_size = 1;
  config.initial_size = config.min_size = config.max_size = (size_t)bytes;
  return H5Pset_mdc_config(file_access, &config);
}

/* The rows in a chunk, if the dataset holds doubles, in chunks of whole rows, shuffled and then deflated; else 0. */
int64_t tf_hdf5_packed_rows(int64_t dataset)
{
  hsize_t chunk[H5S_MAX_RANK], shape[H5S_MAX_RANK];
  hid_t creation = H5Dget_create_plist(dataset), type = H5Dget_type(dataset), space = H5Dget_space(dataset);
  int packed = H5_VERSION_GE(1, 10, 3) && H5Tequal(type, H5T_NATIVE_DOUBLE) > 0 && H5Pget_nfilters(creation) == 2 &&
               H5Pget_filter2(creation, 0, NULL, NULL, NULL, 0, NULL, NULL) == H5Z_FILTER_SHUFFLE &&
               H5Pget_filter2(creation, 1, NULL, NULL, NULL, 0, NULL, NULL) == H5Z_FILTER_DEFLATE;
  int rank = packed ? H5Pget_chunk(creation, H5S_MAX_RANK, chunk) : 0;
  packed = rank > 0 && H5Sget_simple_extent_dims(space, shape, NULL) == rank;
  for (int axis = 1; packed && axis < rank; axis++) packed = chunk[axis] == shape[axis];
  H5Sclose(space);
  H5Tclose(type);
  H5Pclose(creation);
  return packed ? (int64_t)chunk[0] : 0;
}

/* Stores a chunk of such a dataset as its filters would have left it. */
int32_t tf_hdf5_write_packed(int64_t dataset, int64_t first_row, const void *bytes, int64_t size)
{
#if H5_VERSION_GE(1, 10, 3)
  hsize_t offset[H5S_MAX_RANK] = {(hsize_t)first_row};
  return H5Dwrite_chunk(dataset, H5P_DEFAULT, 0, offset, (size_t)size, bytes);
#else
  (void)dataset, (void)first_row, (void)bytes, (void)size;
  return -1;
#endif
}
