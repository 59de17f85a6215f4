"""A course inside an LMS, by LTI 1.3. The ``lti`` extra is imported only when it is needed."""
