<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-lorasp">
    <comment>LORASP case or pooling study</comment>
    <sub-class-of type="application/json"/>
    <icon name="lorasp"/>
    <glob pattern="*.lorasp"/>
  </mime-type>
</mime-info>
