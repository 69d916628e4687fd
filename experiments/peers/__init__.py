"""ge-qubo beside dwave-samplers, OpenJij and MQLib, on one core each."""
