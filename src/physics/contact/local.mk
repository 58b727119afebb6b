src_libcore_la_SOURCES += \
  src/physics/contact/contact_law.c src/physics/contact/contact_law.h \
  src/physics/contact/friction_cache.c src/physics/contact/friction_cache.h \
  src/physics/contact/mesh_contact.c src/physics/contact/mesh_contact.h \
  src/physics/contact/signed_distance.h \
  src/physics/contact/solid_contacts.c src/physics/contact/solid_contacts.h \
  src/physics/contact/solid_forces.h

KERNEL_SOURCES += \
  src/physics/contact/element_search_kernel.c \
  src/physics/contact/particle_search_kernel.c \
  src/physics/contact/solid_force_kernel.c

check_PROGRAMS += \
  tests/physics/contact/test_collision \
  tests/physics/contact/test_friction
