<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-slpk">
    <comment>Scene layer package</comment>
    <sub-class-of type="application/zip"/>
    <icon name="tilescope"/>
    <glob pattern="*.slpk"/>
    <glob pattern="*.spk"/>
  </mime-type>
  <mime-type type="application/vnd.maxar.archive.3tz+zip">
    <comment>3D Tiles archive</comment>
    <sub-class-of type="application/zip"/>
    <icon name="tilescope"/>
    <glob pattern="*.3tz"/>
  </mime-type>
  <mime-type type="application/x-s3m-scp">
    <comment>S3M layer</comment>
    <sub-class-of type="text/plain"/>
    <icon name="tilescope"/>
    <glob pattern="*.scp"/>
  </mime-type>
</mime-info>
