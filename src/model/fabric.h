/* A fabric as numbers: its KES parameters, or the moduli of a linear one. */
#pragma once

#include <stdbool.h>

typedef enum { WARP, WEFT, YARN_COUNT } Yarn;

extern const char *const YARN_NAMES[YARN_COUNT];

static inline Yarn yarn_other(Yarn yarn) {
  return yarn == WARP ? WEFT : WARP;
}

typedef enum {
  FABRIC_WEIGHT,    /* W, kg/m2 */
  FABRIC_THICKNESS, /* T, m */
  FABRIC_LOAD,      /* the tensile test's full load, N/m */
  FABRIC_EMT,       /* strain at full load, as a fraction */
  FABRIC_LT,        /* WT / (load EMT / 2) */
  FABRIC_WT,        /* area under the loading curve, J/m2 */
  FABRIC_RT,        /* share of WT that unloading returns, as a fraction */
  FABRIC_STRETCH,   /* N/m; if above 0, tension is linear and the five above are unused */
  FABRIC_BEND,      /* B, N m */
  FABRIC_2HB,       /* width of the bending loop, N */
  FABRIC_TWIST,     /* twist rigidity, N m */
  FABRIC_SHEAR,     /* G, N/m per radian */
  FABRIC_2HG,       /* width of the shear loop at 0.5 degrees, N/m */
  FABRIC_2HG5,      /* and at 5 degrees, N/m */
  FABRIC_MIU,       /* coefficient of friction */
  FABRIC_DAMPING,   /* s: viscous force is this times the rate of the elastic force */
  FABRIC_PARAMETER_COUNT
} FabricParameter;

typedef enum {
  VALUE_ABSENT,    /* not given and not needed; the value is 0 */
  VALUE_GIVEN,     /* by the data sheet or the scene */
  VALUE_DERIVED,   /* follows exactly from given values, or from the test's standard */
  VALUE_ESTIMATED, /* filled in by a rule */
} Provenance;

enum { FABRIC_NAME_SIZE = 128, FABRIC_SOURCE_SIZE = 512, TRACE_KNOTS = 16 };

/* A measured loop, as the force at evenly spaced deformations from zero up. SI. */
typedef struct {
  double range; /* the deformation at the last knot; 0 if there is no such loop */
  double loading[TRACE_KNOTS], unloading[TRACE_KNOTS];
  bool returns; /* unloading was measured too */
} Trace;

/* A parameter without a direction has the same value for both yarns. */
typedef struct {
  char name[FABRIC_NAME_SIZE];
  char source[FABRIC_SOURCE_SIZE];
  double value[FABRIC_PARAMETER_COUNT][YARN_COUNT];
  Provenance provenance[FABRIC_PARAMETER_COUNT][YARN_COUNT];
  /* These shape the laws, in place of the parameters, which were then read off them. */
  Trace tension[YARN_COUNT], bending[YARN_COUNT], shear;
  bool knitted;
} Fabric;

/* The name that users write: "W", "2HB", "stretch". */
const char *fabric_parameter_name(FabricParameter parameter);
/* True if a rule filled in the value for either yarn. */
bool fabric_is_estimated(const Fabric *fabric, FabricParameter parameter);
/* True if there is a value for this yarn. */
bool fabric_knows(const Fabric *fabric, FabricParameter parameter, Yarn yarn);
/* True if there is a value for either yarn. */
bool fabric_has(const Fabric *fabric, FabricParameter parameter);
void fabric_set(Fabric *fabric, FabricParameter parameter, Yarn yarn, double value,
                Provenance provenance);
