<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-deviz">
    <comment>deviz run</comment>
    <sub-class-of type="application/zip"/>
    <icon name="deviz"/>
    <glob pattern="*.deviz"/>
  </mime-type>
</mime-info>
