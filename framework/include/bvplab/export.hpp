#pragma once

/// Marks what the shared libraries export. Everything else is hidden, so that a plugin built with other
/// compiler flags keeps its own copies of inline functions.
#define BVPLAB_API __attribute__((visibility("default")))
